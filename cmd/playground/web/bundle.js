// Writes the site: node bundle.js FOLDER WASM GOROOT

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { argv } from "node:process";
import { brotliCompressSync, constants } from "node:zlib";
import { build } from "esbuild";

const [folder, wasm, goRoot] = argv.slice(2);
const read = (...path) => readFileSync(join(...path), "utf8").replaceAll("\r\n", "\n");

const examplesFolder = "../../../examples";
const examples = readdirSync(examplesFolder)
  .filter((file) => file.endsWith(".opt"))
  .sort()
  .map((file) => ({ name: basename(file, ".opt"), text: read(examplesFolder, file) }));

// Nadir's LaTeX asks for none of these faces.
const withoutUnusedFonts = {
  name: "without unused fonts",
  setup: (bundler) => bundler.onLoad({ filter: /KaTeX_(Caligraphic|Fraktur|SansSerif|Script|Typewriter|\w+-Bold)/ }, () => ({ contents: "", loader: "empty" })),
};

const { metafile } = await build({
  entryPoints: {
    index: "src/index.html",
    icon: "src/icon.svg",
    style: "src/style/all.css",
    page: "src/main.ts",
    worker: "src/engine/worker.ts",
    loader: "src/engine/loader.ts",
    brotli: "brotli-dec-wasm/web/bg.wasm",
  },
  format: "esm",
  outdir: folder,
  bundle: true,
  minify: true,
  metafile: true,
  target: ["es2022", "chrome111", "firefox114", "safari16.4"],
  alias: { "go-runtime": join(goRoot, "lib", "wasm", "wasm_exec.js") },
  define: { EXAMPLES: JSON.stringify(examples) },
  // A browser with WebAssembly reads woff2, and never asks for the older formats.
  loader: { ".html": "copy", ".svg": "copy", ".wasm": "copy", ".woff2": "file", ".woff": "empty", ".ttf": "empty" },
  plugins: [withoutUnusedFonts],
  assetNames: "fonts/[name]",
  logLevel: "warning",
});

// Many hosts send WebAssembly as it is, and gzip would leave a fifth more. Quality 10 takes many times as long.
const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: constants.BROTLI_MAX_WINDOW_BITS };
writeFileSync(join(folder, "nadir.wasm.brotli"), brotliCompressSync(readFileSync(wasm), { params }));

// Whoever hosts the site passes these packages on, and so their licences.
const packages = new Set(Object.keys(metafile.inputs).flatMap((path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
const licences = [...packages].sort().flatMap((path) =>
  readdirSync(path)
    .filter((file) => /^licen[sc]e/i.test(file))
    .map((file) => `${path.replace("node_modules/", "")}\n\n${read(path, file)}`),
);
writeFileSync(join(folder, "licences.txt"), licences.join("\n\n\n"));
