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

/** For a workspace whose root has no test script. */
const TEST_MEMBERS: Record<string, string> = {
  npm: "npm test --workspaces --if-present",
  pnpm: "pnpm --recursive test",
  yarn: "yarn workspaces run test",
  berry: "yarn workspaces foreach --all run test",
  bun: "bun run --filter '*' test",
};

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
    const commandFor = (...candidates: string[]): string | undefined => {
      const script = candidates.find((candidate) => isUsable(scripts[candidate]));
      return script && (script === "test" && name !== "bun" ? `${name} test` : `${name} run ${script}`);
    };
    const isWorkspace = folder.has("pnpm-workspace.yaml") || /"workspaces" *:/.test(folder.read("package.json"));
    const isBerry = name === "yarn" && (folder.has(".yarnrc.yml") || /^yarn@[2-9]/.test(packageManager));
    const kind = isBerry ? "berry" : name;
    const hasMemberTests = isWorkspace && folder.has(/\/(tests?|__tests__)\/|\.(test|spec)\.[cm]?[jt]sx?$/);
    const unlocked =
      packages.size > 0 || isWorkspace ? [`${name} install${name === "npm" ? " --no-package-lock" : ""}`] : [];
    const isTyped = folder.has("tsconfig.json");
    return {
      language: isTyped || folder.has(/\.tsx?$/) ? "TypeScript" : "JavaScript",
      tools: [name, ...TOOLS.filter((tool) => packages.has(tool))],
      setup: manager && folder.has(manager.lock) ? [isBerry ? "yarn install --immutable" : manager.install] : unlocked,
      test: commandFor("test", "test:ci", "test:unit") ?? (hasMemberTests ? TEST_MEMBERS[kind] : undefined),
      lint: commandFor("lint", "lint:check"),
      types:
        commandFor("typecheck", "type-check", "check-types", "check:types", "types", "tsc") ??
        (isTyped && packages.has("typescript") ? `${name === "yarn" ? "yarn" : "npx"} tsc --noEmit` : undefined),
    };
  },
};
