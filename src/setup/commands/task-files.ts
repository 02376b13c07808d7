import { tableOf, tomlAt } from "../../text/toml.ts";

const RULE = /^([^\s#:=][^:=\n]*):(?![=:])([^\n#=]*)(?:#.*)?((?:\n(?:[ \t].*|#.*|if.*|else.*|endif.*|(?=\n)))*)/gm;

/** The commands of targets in a Makefile or justfile, after those of what they depend on. No target means the first. */
export function makeRecipes(file: string, targets: string[]): { name: string; script: string }[] {
  const text = file.replaceAll("\r\n", "\n").replace(/\\\n\s*/g, " ");
  const variables = new Map([...text.matchAll(/^(\w+) *[:?]?= *(.*)/gm)].map(([, name, value]) => [name, value]));
  const expand = (line: string): string =>
    line.replace(/\$[({](\w+)[)}]/g, (found, name: string) => variables.get(name) ?? found);
  const rules = [...text.matchAll(RULE)].map(([, names = "", needs = "", recipe = ""]) => ({
    names: names.trim().split(/\s+/),
    needs,
    recipe,
  }));
  const scriptOf = (target: string, seen: Set<string>): string[] => {
    if (seen.has(target)) return [];
    seen.add(target);
    return rules
      .filter(({ names }) => names.includes(target))
      .flatMap(({ needs, recipe }) => [
        ...needs.split(/\s+/).flatMap((need) => scriptOf(need, seen)),
        expand(expand(recipe))
          .replace(/^\s+[@+-]*/gm, "\n")
          .replaceAll("$$", "$"),
      ]);
  };
  const first =
    /^\.DEFAULT_GOAL *:?= *(\S+)/m.exec(text)?.[1] ??
    rules.flatMap(({ names }) => names).find((name) => !name.startsWith("."));
  return (targets.length > 0 ? targets : [first ?? ""]).map((name) => ({
    name,
    script: scriptOf(name, new Set()).join("\n"),
  }));
}

/** The commands of a tox environment, from tox.ini, tox.toml or pyproject.toml. */
export function toxCommands(read: (file: string) => string, name: string): string {
  const ini = (read("tox.ini") || read("setup.cfg")).replaceAll("\r\n", "\n").replace(/\\\n\s*/g, " ");
  const commandsIn = (section: string): string | undefined => {
    const body = `\n${ini}`.split(`\n[${section}]`)[1]?.split("\n[")[0] ?? "";
    return /^commands *=(.*(?:\n[ \t].*)*)/m.exec(body)?.[1];
  };
  // `-f lint` runs every environment that has "lint" among the parts of its name.
  const sections = [...ini.matchAll(/^\[(testenv:(.+))\]/gm)].filter(
    ([, , own = ""]) => own.split(/[-{},]/).includes(name) && !name.startsWith("py"),
  );
  const ofFactor = sections.flatMap(([, section = ""]) => commandsIn(section) ?? []).join("\n");
  const written = commandsIn(`testenv:${name}`) ?? (ofFactor || commandsIn("testenv"));
  const parts = [name, ...sections.map(([, , own]) => own)].join().split(/\W+/);
  // A line such as `lint: ruff check` belongs only to environments with that in their name.
  const applying = written?.replace(/^\s*([\w!,{}-]+): (.*)/gm, (_, factors: string, line: string) =>
    factors.split(/\W+/).some((factor) => parts.includes(factor)) ? line : "",
  );
  if (applying !== undefined) return applying.replace(/\{posargs:?([^}]*)\}/g, "$1");
  const settings = tableOf(read("tox.toml") ? tomlAt(read("tox.toml")) : tomlAt(read("pyproject.toml"), "tool", "tox"));
  const commands = tableOf(tableOf(settings.env)[name]).commands ?? tableOf(settings.env_run_base).commands;
  const lists = Array.isArray(commands) ? commands : [];
  return lists
    .map((words) =>
      [words]
        .flat()
        .filter((word) => typeof word === "string")
        .join(" "),
    )
    .join("\n");
}

/** The commands that a nox session runs, as far as they are written out as plain texts. */
export function noxCommands(file: string, name: string): string {
  const body = file.split(/^def /m).find((part) => part.startsWith(`${name.replaceAll("-", "_")}(`)) ?? "";
  const calls = [...body.matchAll(/session\.run\(([^)]*)/g)];
  return calls
    .map(([, args = ""]) => [...args.matchAll(/["']([^"'\n]*)["']/g)].map(([, word]) => word).join(" "))
    .join("\n");
}
