// Nadir is compiled once, for all the workers.

export function loadModule(): Promise<WebAssembly.Module> {
  const loader = new Worker("loader.js", { type: "module" });
  return new Promise<WebAssembly.Module>((resolve, reject) => {
    loader.onerror = () => reject(new Error("its loader could not be started"));
    loader.onmessage = ({ data }: MessageEvent<WebAssembly.Module | string>) => {
      if (typeof data === "string") reject(new Error(data));
      else resolve(data);
    };
  }).finally(() => loader.terminate());
}
