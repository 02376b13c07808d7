import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { groupedChunks } from "./chunks.mjs";
import { asCommonJs } from "./common-js.mjs";

const OUT = "dist/cli";

/** Everything is bundled, so the package has no dependencies. `options` are esbuild's. */
export async function buildCli(options) {
  const { outputFiles } = await build({
    ...options,
    plugins: [...options.plugins, groupedChunks],
    // CommonJS has a `require` of its own.
    banner: {},
    entryPoints: {
      main: "src/cli/main.ts",
      "app-thread": "src/app/app-thread.ts",
      "probot-app": "src/app/probot-app.ts",
    },
    outdir: OUT,
    write: false,
  });
  mkdirSync(OUT, { recursive: true });
  writeFileSync(`${OUT}/package.json`, '{ "type": "commonjs" }\n');
  await Promise.all(
    outputFiles.map(async ({ path, text }) => {
      // Hosts import the app function as a default export, which only an ES module has. They bring their own Probot.
      if (basename(path) === "probot-app.js") writeFileSync(`${OUT}/probot-app.mjs`, text);
      else writeFileSync(path, await asCommonJs(text));
    }),
  );
  chmodSync(`${OUT}/main.js`, 0o755);
}
