import { readManifest } from "../../documents/package-json.ts";
import { DEPLOYS } from "../ci/actions.ts";
import type { CiStep } from "../ci/steps.ts";
import { shown } from "../ci/values.ts";
import type { Command } from "../commands/command.ts";
import { hookCommands } from "../commands/hooks.ts";
import { purposeOf, readOnly } from "../commands/purpose.ts";
import { isCheck, roleOfName } from "../commands/tools.ts";
import { type Repository, readIn } from "../repository.ts";
import type { Omission } from "./read-script.ts";
import { sortVariables } from "./variables.ts";

/** A step that runs nothing known may say by its name what it is. Several unknown commands then stay one script. */
export function named(commands: Command[], name: string, script: string): Command[] {
  const [role, last] = [roleOfName(name), commands.at(-1)];
  if (!last || last.role || !role || commands.some((command) => isCheck(command.role))) return commands;
  if (!isCheck(role)) return commands.with(-1, { ...last, role });
  if (/\b(upload|report|results?|comment|coverage)\b/i.test(name) || /^(curl|wget) /.test(last.text)) return commands;
  const unknown = commands.filter((command) => !command.role);
  if (unknown.length === 1) return commands.with(-1, { ...last, role });
  const [acts, rewrites] = [commands.flatMap((command) => command.acts), commands.some((command) => command.rewrites)];
  return [{ ...last, role, acts, rewrites, text: script.trim(), folder: commands[0]?.folder ?? ".", preamble: [] }];
}

/** A check as one that rewrites nothing, or as several in place of pre-commit. */
export function asChecks(command: Command, repository: Repository, omitted: Omission[]): Command[] {
  const withText = (text: string, folder: string): Command => ({
    ...command,
    ...purposeOf(text, folder, repository),
    text,
    folder,
  });
  if (command.acts.some(({ role, args }) => role === "hooks" && args[0] !== "install") && command.role !== "tests") {
    const { commands, leftOut } = hookCommands(repository);
    if (leftOut.length > 0)
      omitted.push([
        `the pre-commit hooks ${leftOut.map(shown).join(", ")}`,
        "pre-commit rewrites files, and init knows no command that only reports for these",
      ]);
    const own = commands.map((text) => ({ ...withText(text, "."), env: {}, preamble: [] }));
    return own
      .filter(({ acts }) => acts.every(({ role }) => role !== "hooks"))
      .flatMap((each) => asChecks(each, repository, omitted));
  }
  if (!command.rewrites || command.role === "prepare" || command.role === "install") return [command];
  const text = isCheck(command.role) ? readOnly(command.text, command.folder, repository) : undefined;
  if (text) return [withText(text, command.folder)];
  omitted.push([shown(command.text), "it rewrites files"]);
  return [];
}

/** As `pnpm add typescript@next`, which would also change package.json under the agent's hands. */
function swapsVersion({ text, folder }: Command, repository: Repository): boolean {
  if (!/^(npm|pnpm|yarn|bun) (add|i|install) (?!.*(-g|--global|--no-save)\b)/.test(text)) return false;
  const { dependencies, devDependencies } = readManifest(readIn(repository, folder, "package.json"));
  const names = [...text.matchAll(/ ["']?(@?[\w./-]+)@/g)].map(([, name = ""]) => name);
  return names.length > 0 && names.every((name) => name in { ...dependencies, ...devDependencies });
}

/** Why a command is neither setup nor a check. */
export function reasonAgainst(command: Command, step: CiStep, repository: Repository): string | undefined {
  const { role, text } = command;
  const secret = Object.entries(sortVariables(step.env).withheld).find(([, reason]) => reason.includes("secret"));
  if (role === "deploy") return DEPLOYS;
  if (swapsVersion(command, repository)) return "it tries another version of a dependency";
  if (/^\S+( -m pip| tool)? install (pre-commit|prek)\S*$/.test(text)) return "pre-commit is not run";
  if (isCheck(role) && / --target[= ]["']?(?!x86_64-unknown-linux-gnu)\w+-\w+/.test(text) && /\bcargo\b/.test(text))
    return "it is for another platform";
  // Each of their environments stands alone, and so prepares nothing for another.
  const isOwnEnvironment = /^(tox|nox)$/.test(command.acts[0]?.program ?? "") && (!role || role === "prepare");
  if (role === "aside" || role === "hooks" || isOwnEnvironment) return "it judges no change";
  if ((step.isOptional || /\|\| *(true|:|exit 0)$/.test(text)) && role !== "install")
    return "CI passes even if it fails";
  if (secret && !isCheck(role) && role !== "install") return `it is given the secret ${secret[0]}`;
  return undefined;
}
