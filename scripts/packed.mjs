// `import text from "packed:PACKAGE/FILE"` gives that file gzipped and in base64. The Action is copied into
// repositories as text files, so its WebAssembly has to travel inside them.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";

const PREFIX = "packed:";

const fileOf = (specifier) => createRequire(import.meta.url).resolve(specifier.slice(PREFIX.length));
const moduleOf = (file) => `export default "${gzipSync(readFileSync(file)).toString("base64")}";`;

export const packedForEsbuild = {
  name: "packed",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^packed:/ }, ({ path }) => ({ path: fileOf(path) }));
    onLoad({ filter: /\.wasm$/ }, ({ path }) => ({ contents: moduleOf(path) }));
  },
};

export const packedForVite = {
  name: "packed",
  enforce: "pre",
  resolveId: (specifier) => (specifier.startsWith(PREFIX) ? `\0${specifier}.js` : null),
  load: (id) => (id.startsWith(`\0${PREFIX}`) ? moduleOf(fileOf(id.slice(1, -".js".length))) : null),
};
