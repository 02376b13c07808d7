// Makes what src/cli/main.ts loads for `lint`.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Script } from "node:vm";
import { build } from "esbuild";
import { bundling } from "./bundling.mjs";

const SAMPLES = {
  "brief.md": "---\nformat: 1\n---\n\n## Goal\n\nA sample.\n\n## Acceptance criteria\n\n- [ ] AC1: It prints 1.\n",
  "plan.md": `---\nformat: 1\n---\n\n## Overview\n\nA sample.\n\n## Tasks\n\n### T1: Print\n
\`\`\`yaml
covers: [AC1]
files:
  - src/**
verify: [npm test]
must_haves:
  key_links: [{ from: src/a.js, to: src/b.js, pattern: 'b\\(' }]
\`\`\`\n\nPrint 1 in \`src/a.js\`.\n`,
};

export async function precompileLint() {
  await build({
    ...bundling,
    entryPoints: ["src/cli/lint-alone.ts"],
    outfile: "dist/cli/lint.cjs",
    format: "cjs",
    minify: true,
    banner: { js: "(require) => { const module = { exports: {} };" },
    footer: { js: "return module.exports; }" },
  });
  const script = new Script(readFileSync("dist/cli/lint.cjs", "utf8"));
  const folder = mkdtempSync(join(tmpdir(), "briefwright-"));
  for (const [name, text] of Object.entries(SAMPLES)) writeFileSync(join(folder, name), text);
  // V8 compiles a function when it is first called, so the cache is made after a run.
  process.stdout.write = () => true;
  await script
    .runInThisContext()(createRequire(import.meta.url))
    .run(["lint", folder]);
  // The samples have errors, so that reporting is compiled too.
  process.exitCode = 0;
  writeFileSync("dist/cli/lint.cache", script.createCachedData());
  rmSync(folder, { recursive: true });
}
