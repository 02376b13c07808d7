import { readFileSync } from "node:fs";
import { lighterLibraries } from "./lighter.mjs";
import { packedForEsbuild } from "./packed.mjs";

// The sandbox's page sends these files to the browser as they are.
const pageAssets = {
  name: "page-assets",
  setup({ onLoad }) {
    onLoad({ filter: /[\\/]page[\\/]assets[\\/][^\\/]+$/ }, ({ path, suffix }) =>
      suffix === "?raw" ? { contents: readFileSync(path), loader: "text" } : undefined,
    );
  },
};

/** What every bundle of this project has in common. */
export const bundling = {
  plugins: [lighterLibraries, packedForEsbuild, pageAssets],
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node20",
  loader: { ".md": "text", ".yml": "text", ".txt": "text" },
  // Bundled CommonJS dependencies call require() for Node's own modules.
  banner: { js: 'import{createRequire as __cr}from"node:module";const require=__cr(import.meta.url);' },
  logLevel: "warning",
};
