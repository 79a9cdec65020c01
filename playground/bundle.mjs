// Puts the page together in `dist`. Its argument is the WebAssembly module.

import { copyFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const files = readdirSync("../examples", { withFileTypes: true }).filter((entry) => entry.isFile());
const examples = files.map(({ name }) => ({ name, text: readFileSync(`../examples/${name}`, "utf8") }));
// The shortest come first, since they make the views that fit on a slide.
examples.sort((a, b) => a.text.length - b.text.length);

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
const { metafile } = await build({
  entryPoints: ["src/main.ts", "src/worker.ts", "src/style.css"],
  outdir: "dist",
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  metafile: true,
  define: { EXAMPLES: JSON.stringify(examples) },
});
copyFileSync("src/index.html", "dist/index.html");
copyFileSync(process.argv[2] ?? "", "dist/tvm.wasm");

// The licences of the bundled packages ask to go wherever their code does.
const packages = new Set(Object.keys(metafile.inputs).flatMap((path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
const licences = ["..", ...packages].map((folder) => {
  const name = folder === ".." ? "tvm" : folder.replace("node_modules/", "");
  return `${name}\n\n${readFileSync(`${folder}/LICENSE`, "utf8")}`;
});
writeFileSync("dist/licences.txt", licences.join("\n\n"));
