import { judgeCommand } from "./judge.ts";
import { PREPARATION } from "./proves-nothing.ts";

const BUILDS =
  /^((npm|pnpm|yarn|bun)( run)? (build|compile|lint|type-?check|check-types|format)(:\S+)?|(vue-)?tsc|eslint|biome|prettier|(next|vite|astro|nuxt) (build|lint)|node --check|ruff|mypy|pyright|flake8|py_compile|compileall|cargo (build|check|clippy|fmt)|go (build|vet)|(dotnet|swift) build|mvnw? (-\S+ )*compile|(dart|flutter) analyze)( |$)/;

/** Whether a command only compiles or lints, so that no test that is added can turn it red. */
export function buildsOnly(command: string): boolean {
  const calls = judgeCommand(command)?.calls.filter(({ program }) => !PREPARATION.has(program)) ?? [];
  return calls.length > 0 && calls.every(({ line }) => BUILDS.test(line));
}
