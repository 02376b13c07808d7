import type { Command } from "../commands/command.ts";
import { TOOLS } from "../commands/tools.ts";

const PROGRAMS = {
  node: /^(node|npm|npx|pnpm|yarn|bunx?|nr|nci)$/,
  python: /^(python|pip3?|pipx|uvx?|poetry|pipenv|pdm|hatch|tox|nox|coverage|unittest)$/,
  go: /^(go|richgo|gofmt)$/,
  rust: /^cargo$/,
  java: /^(mvnw?|gradlew?)$/,
  ruby: /^(ruby|bundle|rake|rails)$/,
  php: /^(php|composer)$/,
  dotnet: /^dotnet$/,
};

export type Language = keyof typeof PROGRAMS;
const LANGUAGES = Object.keys(PROGRAMS) as Language[];

/** The names in `Stack.languages`. */
export const LANGUAGE_NAMED: Record<string, Language> = {
  TypeScript: "node",
  JavaScript: "node",
  Python: "python",
  Go: "go",
  Rust: "rust",
  Java: "java",
  Kotlin: "java",
  Ruby: "ruby",
  PHP: "php",
  "C#": "dotnet",
  "F#": "dotnet",
};

/** Every program that commands start, with those that launch them. */
export function programsOf(commands: Command[]): string[] {
  const acts = commands.flatMap(({ acts: all }) => all.filter(({ role }) => role !== "noise"));
  return [
    ...new Set(
      acts.flatMap(({ launchers, program }) => [...launchers.map((name) => name.split(" ")[0] ?? ""), program]),
    ),
  ];
}

/** The toolchains that commands use, in the order of their first use. */
export function languagesOf(commands: Command[]): Language[] {
  const found = programsOf(commands).flatMap((program) =>
    LANGUAGES.filter((language) => PROGRAMS[language].test(program) || TOOLS.get(program)?.ecosystem === language),
  );
  return [...new Set(found)];
}
