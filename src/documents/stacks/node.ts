import { readManifest } from "../package-json.ts";
import type { Detector } from "./toolchain.ts";

const TOOLS = `react next vue nuxt svelte astro @angular/core express fastify koa hono @nestjs/core prisma vite
  vitest jest mocha ava @playwright/test cypress eslint oxlint @biomejs/biome prettier`.split(/\s+/);

const MANAGERS = [
  { name: "pnpm", lock: /^pnpm-lock\.yaml$/, install: "pnpm install --frozen-lockfile" },
  { name: "yarn", lock: /^yarn\.lock$/, install: "yarn install --frozen-lockfile" },
  { name: "bun", lock: /^bun\.lockb?$/, install: "bun install --frozen-lockfile" },
  { name: "npm", lock: /^(package-lock|npm-shrinkwrap)\.json$/, install: "npm ci" },
];

export const nodeStack: Detector = {
  manifests: ["package.json"],
  detect(folder) {
    if (!folder.has("package.json")) return null;
    const {
      scripts = {},
      dependencies,
      devDependencies,
      packageManager = "",
    } = readManifest(folder.read("package.json"));
    const packages = new Set(Object.keys({ ...dependencies, ...devDependencies }));
    const manager =
      MANAGERS.find(({ name }) => packageManager.startsWith(`${name}@`)) ??
      MANAGERS.find(({ lock }) => folder.has(lock));
    const name = manager?.name ?? "npm";
    const isUsable = (script = ""): boolean =>
      script !== "" && !/no test specified|--(watch|watchAll|fix|write)( |$)/.test(script);
    const run = (...candidates: string[]): string | undefined => {
      const script = candidates.find((candidate) => isUsable(scripts[candidate]));
      return script && (script === "test" && name !== "bun" ? `${name} test` : `${name} run ${script}`);
    };
    const unlocked = packages.size > 0 ? [`${name} install${name === "npm" ? " --no-package-lock" : ""}`] : [];
    const needsCorepack = name === "pnpm" || packageManager.startsWith("yarn@");
    const isTyped = folder.has("tsconfig.json");
    return {
      language: isTyped || folder.has(/\.tsx?$/) ? "TypeScript" : "JavaScript",
      tools: [name, ...TOOLS.filter((tool) => packages.has(tool))],
      setup: [
        ...(needsCorepack ? ["corepack enable"] : []),
        ...(manager && folder.has(manager.lock) ? [manager.install] : unlocked),
      ],
      test: run("test", "test:ci", "test:unit"),
      lint: run("lint", "lint:check"),
      types:
        run("typecheck", "type-check", "check-types", "check:types", "types", "tsc") ??
        (isTyped && packages.has("typescript") ? `${name === "yarn" ? "yarn" : "npx"} tsc --noEmit` : undefined),
    };
  },
};
