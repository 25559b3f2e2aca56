// A worker that downloads, unpacks and compiles Nadir. Its one message is the module, or why there is none.

import prepareBrotli, { decompress } from "brotli-dec-wasm/web";

async function download(file: string): Promise<ArrayBuffer> {
  const response = await fetch(file);
  if (!response.ok) throw new Error(`the host answered ${response.status} for ${file}`);
  return response.arrayBuffer();
}

async function load(): Promise<WebAssembly.Module> {
  const [packed] = await Promise.all([download("nadir.wasm.brotli"), prepareBrotli({ module_or_path: download("brotli.wasm") })]);
  return WebAssembly.compile(decompress(new Uint8Array(packed)) as Uint8Array<ArrayBuffer>);
}

load()
  .then((module) => postMessage(module))
  .catch((cause: unknown) => postMessage(cause instanceof Error ? cause.message : String(cause)));
