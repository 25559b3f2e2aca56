// A link holds its model in the fragment, which a browser sends to no server.

export interface Shared {
  text: string;
  method: string;
}

/** A short link could otherwise unpack to gigabytes. */
const mostBytes = 2_000_000;
const tooLarge = "its model is larger than 2 MB";

export async function linkTo({ text, method }: Shared): Promise<string> {
  const plain = new Blob([text]);
  if (plain.size > mostBytes) throw new Error(tooLarge);
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const model = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const link = new URL(location.href);
  link.hash = new URLSearchParams(method ? { method, model } : { model }).toString();
  return link.href;
}

/** Returns undefined for a fragment that names no model, and throws for a faulty one. */
export async function readLink(fragment: string): Promise<Shared | undefined> {
  const fields = new URLSearchParams(fragment.slice(1));
  const model = fields.get("model");
  if (model === null) return undefined;
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, rest) {
      size += chunk.length;
      if (size > mostBytes) throw new Error(tooLarge);
      rest.enqueue(chunk);
    },
  });
  try {
    const packed = Uint8Array.from(atob(model.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
    const plain = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
    return { text: await new Response(plain).text(), method: fields.get("method") ?? "" };
  } catch (cause) {
    throw new Error(size > mostBytes ? tooLarge : "it is damaged or cut short", { cause });
  }
}
