import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

// The sandbox's page sends these files to the browser as they are.
const pageAssets = {
  name: "page-assets",
  setup({ onLoad }) {
    onLoad({ filter: /[\\/]page[\\/]assets[\\/][^\\/]+$/ }, ({ path, suffix }) =>
      suffix === "?raw" ? { contents: readFileSync(path), loader: "text" } : undefined,
    );
  },
};

const shared = {
  plugins: [pageAssets],
  bundle: true,
  splitting: true,
  minify: true,
  platform: "node",
  format: "esm",
  target: "node20",
  loader: { ".md": "text", ".yml": "text", ".txt": "text" },
  // Bundled CommonJS dependencies call require() for Node's own modules.
  banner: { js: 'import{createRequire as __cr}from"node:module";const require=__cr(import.meta.url);' },
  logLevel: "warning",
};

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  // Probot serves its set-up pages from its own folder, so it stays outside the bundle.
  build({ ...shared, entryPoints: ["src/cli/main.ts"], outdir: "dist/cli", external: ["probot"] }),
  build({ ...shared, entryPoints: ["src/action/main.ts"], outdir: "dist/action" }),
]);
chmodSync("dist/cli/main.js", 0o755);
// The Action is copied into repositories whose own package.json may say CommonJS.
writeFileSync("dist/action/package.json", '{ "type": "module" }\n');
// With its own action.yml, dist/action is the whole Action, and a copy of it has no `dist` for git to ignore.
writeFileSync("dist/action/action.yml", readFileSync("action.yml", "utf8").replace("dist/action/main.js", "main.js"));
