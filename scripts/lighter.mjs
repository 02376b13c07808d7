// Leaves out what libraries bring along for other users, or puts it off until it is needed.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const yamlFolder = dirname(createRequire(import.meta.url).resolve("yaml/package.json"));

/** esbuild runs a module that is reached by `require` only then. The second keeps the rest of the library out. */
const LATER = {
  "later:entities": 'export const decodeHTMLStrict = (text) => require("later:decoder").decodeHTMLStrict(text);',
  "later:decoder": 'export { decodeHTMLStrict } from "entities";',
};

export const lighterLibraries = {
  name: "lighter-libraries",
  setup({ onResolve, onLoad }) {
    // yaml gives Node its CommonJS build. Of the same code as ES modules, only what is used is kept.
    onResolve({ filter: /^yaml$/ }, () => ({ path: join(yamlFolder, "browser/index.js"), sideEffects: false }));

    // src/text/front-matter.ts brings its own engines. gray-matter's are a second YAML parser and an `eval`.
    onLoad({ filter: /[\\/]gray-matter[\\/]lib[\\/]engines\.js$/ }, () => ({ contents: "module.exports = {};" }));

    // markdown-it's table of HTML entities is unpacked at import, although few texts hold one.
    const later = (path, folder) => ({ namespace: "later", path, pluginData: folder });
    onResolve({ filter: /^entities$/ }, ({ importer, resolveDir }) =>
      importer.endsWith("markdown-it.mjs") ? later("later:entities", resolveDir) : undefined,
    );
    onResolve({ filter: /^later:/ }, ({ path, resolveDir }) => later(path, resolveDir));
    onLoad({ filter: /./, namespace: "later" }, ({ path, pluginData }) => ({
      contents: LATER[path],
      resolveDir: pluginData,
    }));
  },
};
