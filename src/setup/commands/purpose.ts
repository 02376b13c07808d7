import { type Repository, readIn } from "../repository.ts";
import { tasksOf } from "./indirection.ts";
import { type Invocation, invocationOf } from "./invocation.ts";
import { mended, rewrites } from "./rewriting.ts";
import { wordListsOf } from "./statements.ts";
import { CHECK_KINDS, isCheck, type Role, roleOfLine, roleOfName } from "./tools.ts";

/** A program that a command starts, directly or through scripts, or a script that is known only by its name. */
export interface Act extends Invocation {
  role: Role | undefined;
  folder: string;
  /** The programs of the scripts that lead to it, outermost first. */
  through: string[];
}

export interface Purpose {
  role: Role | undefined;
  acts: Act[];
  rewrites: boolean;
}

const MOST_DEPTH = 6;
const PRECEDENCE: Role[] = [
  "deploy",
  ...CHECK_KINDS.slice(0, -1),
  "hooks",
  "install",
  "build",
  "machine",
  "prepare",
  "aside",
];

function roleAmong(acts: Act[]): Role | undefined {
  const roles = acts.map(({ role }) => role);
  return (
    PRECEDENCE.find((role) => roles.includes(role)) ?? (roles.every((role) => role === "noise") ? "noise" : undefined)
  );
}

/** Where a script's name and its commands disagree: `build` may run tsc, and `docs` may install. */
function nameWins(name: string, found: Role | undefined): boolean {
  const named = roleOfName(name);
  if (!named || found === "deploy") return false;
  if (named === "deploy" || named === "aside") return true;
  // `coverage` may only report on tests that ran before.
  if ((found === "aside" && !/^tests?$/.test(name)) || found === "machine") return false;
  if (named === "prepare") return !["install", "tests", "build"].includes(found ?? "");
  return !isCheck(found) && found !== "hooks";
}

function actsOf(script: string, folder: string, repository: Repository, through: string[], seen: Set<string>): Act[] {
  return wordListsOf(script).flatMap((words): Act[] => {
    const call = invocationOf(words);
    const role = call.launchers.includes("sudo") ? "machine" : roleOfLine(call.line);
    const act: Act = { ...call, role: call.program === "" ? "noise" : role, folder, through };
    const key = `${folder} ${call.line}`;
    if (act.role || through.length >= MOST_DEPTH || seen.has(key)) return [act];
    seen.add(key);
    const inner = tasksOf(call, folder, repository).flatMap((task) => {
      const acts = actsOf(task.script, task.folder, repository, [...through, call.program], seen);
      const named = roleOfName(task.name);
      // A `typing` task may also run tests of its own, which are not the project's tests.
      const isAsNamed = isCheck(named) && acts.some((each) => each.role === named);
      if (isAsNamed) return acts.map((each) => (each.role === "tests" ? { ...each, role: named } : each));
      if (!nameWins(task.name, roleAmong(acts))) return acts;
      const asNamed = { ...act, program: task.name, role: named, through: [...through, call.program] };
      return [asNamed, ...acts.map((each) => ({ ...each, role: undefined }))];
    });
    // What `uv run make` starts is in uv's environment too.
    return [act, ...inner.map((each) => ({ ...each, launchers: [...call.launchers, ...each.launchers] }))];
  });
}

/** What a shell command does, with scripts, Makefile targets and tox or nox sessions followed. */
export function purposeOf(command: string, folder: string, repository: Repository): Purpose {
  const acts = actsOf(command, folder, repository, [], new Set());
  const fixesUnasked = /^fix *= *true/m.test(readIn(repository, folder, "ruff.toml", ".ruff.toml", "pyproject.toml"));
  const isRuffFix = ({ line }: Act): boolean => fixesUnasked && /^ruff (?!format|.*--(no-fix|diff))/.test(line);
  return { role: roleAmong(acts), acts, rewrites: acts.some((act) => rewrites(act.line) || isRuffFix(act)) };
}

/** The command in a form that only reports, if one can be written. A package script is spelled out for that. */
export function readOnly(command: string, folder: string, repository: Repository): string | undefined {
  const mend = (text: string): string =>
    purposeOf(text, folder, repository).acts.reduce((edited, { line }) => mended(edited, line), text);
  const [call, ...others] = wordListsOf(command).map(invocationOf);
  const [task] =
    call && others.length === 0 && /^(npm|pnpm|yarn|bun|nr)$/.test(call.program)
      ? tasksOf(call, folder, repository)
      : [];
  const body = task?.folder === folder ? task.script.trim() : "";
  const runner = call?.program === "yarn" ? "yarn" : "npx";
  const spelled = /^[^\n|;]+$/.test(body)
    ? body.replace(/(^|&& *)(?!(npm|pnpm|yarn|bun|node) )(?=\w)/g, `$1${runner} `)
    : "";
  const candidates = [mend(command), mend(command).replace(/\bruff check\b/, "$& --no-fix"), spelled && mend(spelled)];
  return candidates.find((text) => text !== "" && !purposeOf(text, folder, repository).rewrites);
}
