import { posix } from "node:path";
import { DEPLOYS } from "../ci/actions.ts";
import { obstacleIn, shown, WORKSPACE } from "../ci/values.ts";
import type { Command } from "../commands/command.ts";
import { purposeOf } from "../commands/purpose.ts";
import { statementsOf, wordListsOf } from "../commands/statements.ts";
import { isCheck } from "../commands/tools.ts";
import type { Repository } from "../repository.ts";
import { adapted, adaptedVariables } from "./adapt.ts";
import { missingVariable, sortVariables, type Variables } from "./variables.ts";

export type Omission = [what: string, reason: string];

/** What the steps of a job hand on to later ones. */
export interface JobState {
  repository: Repository;
  /** Where in the workspace the repository is checked out. */
  checkout: string;
  /** Written to GITHUB_ENV. */
  env: Variables;
  /** The lines that do what writing to GITHUB_PATH, or a computed value to GITHUB_ENV, did. */
  preamble: string[];
}

const TO_RUNNER_FILE = /^echo (["']?)(.*)\1 *>> *"?\$\{?GITHUB_(ENV|PATH)\}?"?$/;

/** A folder of CI's workspace as a folder of the repository. */
export function inRepository(folder: string, { checkout }: JobState): string {
  const path = posix.relative(posix.join("/", checkout), posix.join("/", folder.replace(WORKSPACE, "")));
  return path === "" || path.startsWith("..") ? "." : path;
}

function handOn([, , value = "", file]: RegExpExecArray, state: JobState): void {
  const [, name = "", rest = ""] = /^(\w+)=(.*)/.exec(value) ?? [];
  if (file === "PATH") {
    if (!obstacleIn(value) && !/\.local\/bin|poetry/.test(value)) state.preamble.push(`export PATH="${value}:$PATH"`);
  } else if (name) state.env[name] = /[$`]/.test(rest) ? "\ue000what an earlier step computes\ue000" : rest;
}

/** A command as it reads once its variables are filled in, for telling what it does. */
function spelledOut(text: string, env: Variables): string {
  const filled = text.replace(
    /\$\{(\w+)(?::?[-?][^}]*)?\}|\$(\w+)/g,
    (found, braced, bare) => (Object.hasOwn(env, braced ?? bare) && env[braced ?? bare]) || found,
  );
  return env.TOXENV && /\btox\b(?!.* -e)/.test(text) ? `${filled} -e ${env.TOXENV}` : filled;
}

/**
 * Whether a script's statements mean something only together: it defines a function or a trap, sets a variable in a
 * branch, or collects a status and fails later. Taken apart, its check could never fail.
 */
function isOneWhole(script: string): boolean {
  const hasLogic = /^ *(function \w+|\w+ ?\(\) *\{|trap |set \+e)|\bexit "?\$|^ +exit 0$|\$\?/m.test(script);
  const assignsInBranch =
    !obstacleIn(script) &&
    statementsOf(script)
      .slice(0, -1)
      .some((text) => /^(if|case) /.test(text) && /^ +\w+\+?=/m.test(text));
  return (hasLogic || assignsInBranch) && !/GITHUB_(ENV|PATH|OUTPUT|STEP_SUMMARY)/.test(script);
}

/** The commands of one step's script. `cd`, `export` and `source` are no commands, but belong to those that follow. */
export function readScript(
  script: string,
  start: string,
  env: Variables,
  state: JobState,
): { commands: Command[]; omitted: Omission[] } {
  const { plain, withheld } = sortVariables(adaptedVariables(env));
  const [commands, omitted]: [Command[], Omission[]] = [[], []];
  const preamble = [...state.preamble];
  const folders = [start];
  // The system's libraries need root, and so become a step of the runner.
  const parted = script.replace(
    /^(.*\bplaywright) install(.*) --with-deps(.*)$/gm,
    "npx --yes playwright install-deps$2$3\n$1 install$2$3",
  );
  // A check that runs in the background cannot fail.
  const inTurn = (statement: string): string[] =>
    statement.includes(" & ") && isCheck(purposeOf(statement.split(" & ")[0] ?? "", ".", state.repository).role)
      ? statement.split(" & ")
      : [statement];
  for (const written of isOneWhole(parted) ? [parted.trim()] : statementsOf(parted).flatMap(inTurn)) {
    const folder = inRepository(folders.at(-1) ?? "", state);
    const text = adapted(written, folder, state.repository);
    const [[first, target = ""] = [], ...more] = wordListsOf(text);
    const handed = TO_RUNNER_FILE.exec(text);
    const isOutside = /^[/~$]/.test(folders.at(-1) ?? "");
    const obstacle =
      obstacleIn(text) ??
      obstacleIn(folder) ??
      missingVariable(text, withheld) ??
      (isOutside ? "it runs outside the checkout" : undefined);
    // What a statement that is left out would have set is missing for those after it.
    if (obstacle)
      for (const [, name = ""] of text.matchAll(/(?:^|[\s;])(\w+)=/g))
        withheld[name] ??= "the command that sets it was left out";
    const isAssignment =
      /^\w+=\(.*\)$/s.test(text) ||
      (more.length === 0 && /^(export +)?\w+=/.test(text) && (first === "export" || target === ""));
    if (handed) handOn(handed, state);
    else if (isAssignment) preamble.push(...(obstacle ? [] : [text]));
    else if (more.length === 0 && (first === "cd" || first === "pushd") && target !== "-")
      folders.push(/^[/~$\ue001]/.test(target) ? target : posix.join(folders.at(-1) ?? "", target));
    else if (first === "popd" || text === "cd -") folders.pop();
    else if (more.length === 0 && (first === "source" || first === ".")) {
      if (!/^["']?\$\w+["']?$/.test(target) && !obstacle) preamble.push(text);
    } else if (
      (first !== "set" || more.length > 0) &&
      !/\$\{?GITHUB_(OUTPUT|STEP_SUMMARY)|::set-output|\bcorepack\b/.test(text)
    ) {
      const purpose = purposeOf(spelledOut(text, plain), folder, state.repository);
      // `echo a > b` makes a file.
      const role = purpose.role === "noise" && /(?<![\d&>])>>? *[\w.]/.test(text) ? "prepare" : purpose.role;
      const isUsed = (line: string): boolean =>
        !/^\w+=/.test(line) || [text, ...preamble].join().includes(`$${line.split("=")[0]}`) || text.includes("${");
      // A package manager's own install script is replaced by the installer that `withManagers` adds.
      if (role === "noise" || (first === "curl" && purpose.acts[0]?.role === "noise")) continue;
      if (role === "deploy" || obstacle) omitted.push([shown(text), role === "deploy" ? DEPLOYS : (obstacle ?? "")]);
      else commands.push({ ...purpose, role, text, folder, env: plain, preamble: preamble.filter(isUsed) });
    }
  }
  return { commands, omitted };
}
