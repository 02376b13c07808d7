// Node starts a CommonJS program sooner than an ES module, and esbuild splits code only into ES modules. So the
// chunks are converted once they are split.
import { transform } from "esbuild";

const OWN_URL = 'const importMetaUrl=require("node:url").pathToFileURL(__filename).href;';
/** Any other `import()` stays: tree-sitter has one in a function that declares a `require` of its own. */
const LAZY_CHUNK = /\bimport\(("\.\/[\w.-]+-[A-Z\d]{8}\.js")\)/g;

export async function asCommonJs(text) {
  const { code } = await transform(text.replace(LAZY_CHUNK, "Promise.resolve().then(()=>require($1))"), {
    format: "cjs",
    platform: "node",
    target: "node20",
    minify: true,
    define: { "import.meta.url": "importMetaUrl" },
    banner: `"use strict";${text.includes("import.meta.url") ? OWN_URL : ""}`,
    logLevel: "error",
  });
  return code;
}
