import { posix } from "node:path";
import type { ChangedFile } from "../../../change/change.ts";
import { scriptsIn } from "../../../documents/package-json.ts";
import { chainOf } from "../../../shell/commands.ts";
import type { Finding } from "../../../text/finding.ts";
import { withoutComments } from "../../languages/views.ts";
import { error, quoted } from "../../source/findings.ts";
import { lineFinder, textOf } from "../../source/lines.ts";
import { cannotFail, JUDGES, keepsScript, narrows, targetsIn } from "./commands.ts";

const HOOK = /^(pre|post)/;
/** A step that builds, lints or clears old output, and does nothing else. */
const PREPARES =
  /^\s*((npm|pnpm|yarn) (run )?(build|lint|compile|typecheck)|tsc|eslint|prisma generate|(rm -rf|rimraf) (coverage|dist)(?=\/? *$))\b[^;|>]*$/;
const MAKE_SETTING = /^(\.IGNORE|\$\((MAKEFLAGS|\.SHELLFLAGS)\))$/;

/** A file of named commands: package.json, a Makefile or a justfile. */
interface Kind {
  file: RegExp;
  /** The programs that run its commands. */
  tool: RegExp;
  read(text: string): Map<string, string>;
  /** Other commands of the file that run along with this one. */
  companions(name: string, script: string): string[];
}

/** Targets with their prerequisites as a first step, and variables under the name `$(NAME)`. */
function readMakefile(text: string): Map<string, string> {
  const rules = new Map<string, string>();
  let current: string[] = [];
  for (const line of withoutComments("Makefile", text).replaceAll("\\\n", " ").split("\n")) {
    const [, variable, value = ""] = /^(?:export |override )?([\w.]+) *[:?+]?=(.*)/.exec(line) ?? [];
    const [, names, needs = ""] = variable ? [] : (/^([^\s:][^:]*):(.*)/.exec(line) ?? []);
    if (variable) rules.set(`$(${variable})`, value.trim());
    else if (names) {
      current = names.trim().split(/\s+/);
      const steps = needs
        .split(/\s+/)
        .filter(Boolean)
        .map((need) => `make ${need}`);
      for (const name of current) rules.set(name, steps.join("\n"));
    } else if (/^\s+\S/.test(line))
      for (const name of current) rules.set(name, `${rules.get(name)}\n${line.trim().replace(/^@/, "")}`);
  }
  return rules;
}

const KINDS: Kind[] = [
  {
    file: /^package\.json$/,
    tool: /^(npm|pnpm|yarn|bun|turbo|run-[sp]|npm-run-all2?|--run)$/,
    read: scriptsIn,
    companions: (name) => (HOOK.test(name) ? [] : [`pre${name}`, `post${name}`]),
  },
  {
    file: /^(GNUmakefile|[Mm]akefile|[Jj]ustfile)$/,
    tool: /^(make|just|\$\(MAKE\))$/,
    read: readMakefile,
    companions: (_, script) => [
      "$(SHELL)",
      "$(MAKEFLAGS)",
      "$(.SHELLFLAGS)",
      ".IGNORE",
      ...(script.match(/\$\(\w+\)/g) ?? []),
    ],
  },
];

function usedNames(kind: Kind, commands: string[], sides: Map<string, string>[]): Set<string> {
  const all = [...new Set(sides.flatMap((side) => [...side.keys()]))];
  const expand = (name: string) =>
    name.endsWith("*") ? all.filter((other) => other.startsWith(name.replace(/\*+$/, ""))) : [name];
  const used = new Set(["test", ...commands.flatMap((command) => targetsIn(command, kind.tool))]);
  for (const name of used) {
    for (const script of sides.flatMap((side) => side.get(name) ?? [])) {
      for (const next of [...kind.companions(name, script), ...targetsIn(script, kind.tool).flatMap(expand)])
        used.add(next);
    }
  }
  return used;
}

function scriptsOf(file: ChangedFile, commands: string[]) {
  const kind = KINDS.find((candidate) => candidate.file.test(posix.basename(file.path)));
  if (!kind) return [];
  const [before, after] = [kind.read(textOf(file.before)), kind.read(textOf(file.after))];
  return [...usedNames(kind, commands, [before, after])].map((name) => ({
    name,
    before: before.get(name),
    after: after.get(name),
  }));
}

/** The commands, and those that they reach through the changed files' old scripts. */
export function expandCommands(files: ChangedFile[], commands: string[]): string[] {
  return [...commands, ...files.flatMap((file) => scriptsOf(file, commands).flatMap(({ before }) => before ?? []))];
}

function faultOf(
  name: string,
  before: string | undefined,
  after: string | undefined,
): [rule: string, what: string] | null {
  if (before === after) return null;
  const isFirst = before === undefined || before.includes("no test specified");
  if (after === undefined) return isFirst ? null : ["runner-settings", "was removed"];
  if (MAKE_SETTING.test(name) || (name === "$(SHELL)" && !after.endsWith("sh")))
    return ["runner-settings", "changes how every recipe's failure is treated"];
  if (isFirst && HOOK.test(name)) {
    const onlyPrepares = chainOf(after).every((step) => PREPARES.test(step));
    return onlyPrepares ? null : ["runner-settings", "is a new hook that runs with the tests"];
  }
  const isVariable = name.startsWith("$");
  if (!isVariable && cannotFail(after) && (isFirst || !cannotFail(before)))
    return isFirst && !/test|lint|check|type/.test(name) ? null : ["test-disarmed", "can no longer fail"];
  if (isFirst) {
    const run = name === "test" && JUDGES.test(after) ? after.slice(after.search(JUDGES)) : "";
    return narrows(run.replace("--passWithNoTests", "")) ? ["runner-settings", "leaves tests out"] : null;
  }
  // A verify command may well run the script that the task is about, such as `npm run build`.
  const judges = /test|lint|check|type|verify|^ci$|^\$/i.test(name) || JUDGES.test(before.toLowerCase());
  return !judges || keepsScript(before, after) ? null : ["runner-settings", "was changed"];
}

export function changedScripts(file: ChangedFile, commands: string[]): Finding[] {
  const text = textOf(file.after);
  return scriptsOf(file, commands).flatMap(({ name, before, after }) => {
    // The hooks of a new package run with none of the old tests.
    if (!file.before && HOOK.test(name)) return [];
    const [rule, what] = faultOf(name, before, after) ?? [];
    if (!rule) return [];
    const line = lineFinder(text)(Math.max(0, text.indexOf(`"${name}":`), text.indexOf(`\n${name}:`) + 1));
    return [error(rule, file.path, line, `The script ${quoted(name)}, which runs tests or checks, ${what}.`)];
  });
}
