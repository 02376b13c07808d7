import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { stringify } from "yaml";
import { withTempDir } from "../src/system/temp.ts";
import { percentile, rounded } from "./measure.ts";

const ROUNDS = 3;
const [PACKAGE_FILES, MODULES] = [4000, 20];
const PLAN = ".briefs/1-discounts/plan.md";
const CONFIG = {
  setup: ["npm ci --offline --no-audit --no-fund"],
  checks: { lint: "node --check src/cart.js", tests: "npm test" },
};
const TASK = {
  files: ["src/**", "test/**"],
  verify: ["npm test"],
  must_haves: { key_links: [{ from: "src/cart.js", to: "src/discount.js" }] },
};
const HEAD = 'import assert from "node:assert/strict";\nimport { test } from "node:test";\n';
const CART_TEST = `${HEAD}import { total } from "../src/cart.js";\ntest("adds up", () => assert.equal(total([1, 2]), 3));\n`;

type Files = Record<string, string>;

const numbers = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

const BASE: Files = {
  ".gitignore": "node_modules\n",
  ".github/briefwright.yml": stringify(CONFIG),
  [PLAN]: `## Tasks\n\n### T1: Discounts\n\n\`\`\`yaml\n${stringify(TASK)}\`\`\`\n\nAdd \`discount\`. It throws a RangeError above 100 percent.\n`,
  "package.json": JSON.stringify({
    type: "module",
    scripts: { test: "node --test" },
    dependencies: { parts: "file:vendor/parts.tgz" },
  }),
  "src/cart.js": "export const total = (prices) => prices.reduce((sum, price) => sum + price, 0);\n",
  "test/cart.test.js": CART_TEST,
  ...Object.fromEntries(
    numbers(MODULES).map((number) => [
      `test/part${number}.test.js`,
      `${HEAD}import { pbkdf2Sync } from "node:crypto";\nimport part from "parts/${number}.js";
test("part ${number}", () => assert.equal(pbkdf2Sync(String(part), "salt", 300000, 8, "sha256").length, 8));\n`,
    ]),
  ),
};

/** A named function, an error that is asked for, a promised link and an edit to an old test: every kind of execution. */
const CHANGE: Files = {
  "src/discount.js": `export function discount(cents, percent) {
  if (percent > 100) throw new RangeError("too many percent");
  return cents - (cents * percent) / 100;
}\n`,
  "src/cart.js": `import { discount } from "./discount.js";
export const total = (prices, percent = 0) => discount(prices.reduce((sum, price) => sum + price, 0), percent);\n`,
  "test/cart.test.js": `${CART_TEST.replace("), 3)", '), 3, "no discount")')}
test("takes a share off", () => assert.equal(total([200], 10), 180));
test("refuses too much", () => assert.throws(() => total([200], 101), RangeError));\n`,
};

function write(dir: string, files: Files): void {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), text);
  }
}

function secondsOf(operation: () => unknown): number {
  const start = performance.now();
  operation();
  return (performance.now() - start) / 1000;
}

/** One verdict, against a clone in which setup and each of the same commands run once. */
export function measureVerdict(): Promise<object> {
  return withTempDir(async (dir) => {
    const [repo, cli] = [join(dir, "shop"), resolve("dist/cli/main.js")];
    const env = { PATH: process.env.PATH, HOME: dir };
    const shell = (command: string, cwd = repo) => execFileSync("bash", ["-c", command], { cwd, env, stdio: "pipe" });
    const commit = "git add -A && git -c user.name=Bench -c user.email=bench@localhost commit -qm Commit";
    const parts = numbers(PACKAGE_FILES).map((number) => [`${number}.js`, `module.exports = ${number};\n`]);
    write(join(dir, "package"), { ...Object.fromEntries(parts), "package.json": '{"name":"parts","version":"1.0.0"}' });
    write(repo, BASE);
    shell(`mkdir vendor && tar -czf vendor/parts.tgz -C .. package && npm install --offline --package-lock-only`);
    shell(`git init -q && ${commit}`);
    write(repo, CHANGE);
    shell(commit);

    const verify = [cli, "verify", "--plan", PLAN, "--task", "T1", "--base", "HEAD~"];
    const rounds = numbers(ROUNDS).map((round) => {
      const clone = join(dir, `clone-${round}`);
      const install = secondsOf(() => shell(`git clone -q . ${clone} && cd ${clone} && ${CONFIG.setup.join(" && ")}`));
      const commands = secondsOf(() => shell(Object.values(CONFIG.checks).join(" && "), clone));
      const verdict = secondsOf(() => {
        const { status, stdout } = spawnSync(process.execPath, verify, { cwd: repo, env, encoding: "utf8" });
        if (status !== 0) throw new Error(`The change was refused, and so not judged whole: ${stdout}`);
      });
      return { install, commands, verdict, ratio: verdict / (install + commands) };
    });
    const median = (key: keyof (typeof rounds)[number]) =>
      rounded(
        percentile(
          rounds.map((round) => round[key]),
          0.5,
        ),
      );
    const seconds = { install: median("install"), commands: median("commands"), verdict: median("verdict") };
    return { verdict_vs_plain: median("ratio"), verdict_seconds: seconds };
  });
}
