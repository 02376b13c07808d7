import { readManifest } from "../../documents/package-json.ts";
import { DEPLOYS, type Meaning, meaningOf } from "../ci/actions.ts";
import type { CiCell } from "../ci/jobs.ts";
import type { CiStep } from "../ci/steps.ts";
import { shown } from "../ci/values.ts";
import { type Command, standalone } from "../commands/command.ts";
import { hookCommands } from "../commands/hooks.ts";
import { purposeOf, readOnly } from "../commands/purpose.ts";
import { isCheck, roleOfName } from "../commands/tools.ts";
import { type Repository, readIn } from "../repository.ts";
import type { RunnerStep } from "../runner.ts";
import { asInCi } from "./adapt.ts";
import { type JobState, type Omission, readScript } from "./read-script.ts";
import { sortVariables } from "./variables.ts";

/** What one cell of a job does, in our terms. */
export interface CellReading {
  /** For setup and checks, in CI's order. */
  commands: Command[];
  steps: RunnerStep[];
  omitted: Omission[];
  /** How many signs there are that the job tests something other than the plain checkout, or was not understood. */
  doubts: number;
}

export const REWRITES = "it rewrites files";
const ALTERS_PROJECT =
  /\bsed -i|\buninstall\b|\b(yarn|pnpm|bun|uv|poetry) (add|remove)\b|composer (require|remove)|--prefer-lowest|minimal-versions|--resolution[= ]lowest|git (checkout|clone)|--pre\b|git\+http/;

/** A step that runs nothing known may say by its name what it is. Several unknown commands then stay one script. */
function named(commands: Command[], name: string, script: string): Command[] {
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
  omitted.push([shown(command.text), REWRITES]);
  return [];
}

/** As `pnpm add typescript@next`, which would also change package.json under the agent's hands. */
function swapsVersion({ text, folder }: Command, repository: Repository): boolean {
  if (!/^(npm|pnpm|yarn|bun) (add|i|install) (?!.*(-g|--global|--no-save)\b)/.test(text)) return false;
  const { dependencies, devDependencies } = readManifest(readIn(repository, folder, "package.json"));
  const names = [...text.matchAll(/ ["']?(@?[\w./-]+)@/g)].map(([, name = ""]) => name);
  return names.length > 0 && names.every((name) => name in { ...dependencies, ...devDependencies });
}

function reasonAgainst(command: Command, step: CiStep, repository: Repository): string | undefined {
  const { role, text } = command;
  const secret = Object.entries(sortVariables(step.env).withheld).find(([, reason]) => reason.includes("secret"));
  if (role === "deploy") return DEPLOYS;
  if (swapsVersion(command, repository)) return "it tries another version of a dependency";
  if (/^\S+( -m pip| tool)? install (pre-commit|prek)\S*$/.test(text)) return "pre-commit is not run";
  if (role === "aside" || role === "hooks") return "it judges no change";
  if ((step.isOptional || /\|\| *(true|:|exit 0)$/.test(text)) && role !== "install")
    return "CI passes even if it fails";
  if (secret && !isCheck(role) && role !== "install") return `it is given the secret ${secret[0]}`;
  return undefined;
}

/** Commands run in bash. Plain lines of PowerShell mean the same there. */
function isCopyable({ uses, shell, run }: CiStep): boolean {
  return uses !== "" || /^(bash|sh|$)/.test(shell) || (/^(pwsh|powershell)/.test(shell) && !/[$`]|\.ps1/.test(run));
}

/** What may go wrong if a job's tests are copied, and how much that weighs. */
const DOUBTS = { needsAnotherJob: 4, altersProject: 1, lostAStep: 1 };
type Doubt = keyof typeof DOUBTS;

function doubtsAbout({ uses, inputs, run }: CiStep, omitted: Omission[]): Doubt[] {
  const isOtherCheckout = uses.startsWith("actions/checkout@") && /^[\w.-]+\/[\w.-]+$/.test(inputs.repository ?? "");
  const signs: [Doubt, boolean][] = [
    ["needsAnotherJob", uses.includes("download-artifact") || isOtherCheckout],
    ["altersProject", ALTERS_PROJECT.test(run)],
    ["lostAStep", omitted.some(([, reason]) => /only (a run|that)|secret|written for/.test(reason))],
  ];
  return signs.flatMap(([doubt, isShown]) => (isShown ? doubt : []));
}

export function readCell(cell: CiCell, jobId: string, repository: Repository): CellReading {
  const jobRole = roleOfName(jobId);
  const reading: CellReading = { commands: [], steps: [], omitted: [...cell.containers.dropped], doubts: 0 };
  const checkouts = cell.steps.filter(({ uses }) => uses.startsWith("actions/checkout@"));
  const state: JobState = {
    repository,
    checkout: checkouts[0]?.inputs.path?.replace("\ue001", "") ?? "",
    env: {},
    preamble: [],
  };
  const doubts = new Set<Doubt>();
  let isAltered = false;
  for (const step of cell.steps) {
    const hadTests = reading.commands.some(({ role }) => role === "tests");
    const meaning: Meaning = isCopyable(step)
      ? meaningOf(step, repository)
      : { leftOut: `it is written for ${shown(step.shell)}` };
    const env = { ...cell.env, ...state.env, ...step.env };
    const folder =
      step.folder || (step.uses && (step.inputs["working-directory"] ?? step.inputs["work-dir"] ?? state.checkout));
    const { commands, omitted } = readScript(meaning.run ?? "", folder, env, state);
    if (meaning.step) reading.steps.push(meaning.step);
    if (meaning.leftOut) omitted.push([shown(step.uses.split("@")[0] || step.name || step.run), meaning.leftOut]);
    for (const [name, reason] of Object.entries(sortVariables(env).withheld))
      if (reason.includes("secret")) reading.omitted.push([`the variable ${shown(name)}`, reason]);

    // In a job called "lint", a lone command after the first linter is one too.
    const isLinting = isCheck(jobRole) && jobRole !== "tests" && reading.commands.at(-1)?.role === jobRole;
    const name = roleOfName(step.name) || !isLinting ? step.name : jobRole;
    const understood =
      omitted.length === 0 && !/\$\{?GITHUB_|^ *cd /m.test(commands.length > 1 ? step.run : "")
        ? named(commands, name, step.run)
        : commands;
    for (const command of understood.flatMap((each) => asChecks(each, repository, omitted))) {
      isAltered ||= hadTests && ALTERS_PROJECT.test(command.text);
      const isOfDeployment = hadTests && command.role === "tests" && reading.omitted.some(([, why]) => why === DEPLOYS);
      const later = isAltered
        ? "it is for a second round, with the project altered"
        : isOfDeployment
          ? "it follows a deployment"
          : undefined;
      const reason = later ?? reasonAgainst(command, step, repository);
      if (reason) omitted.push([shown(command.text), reason]);
      else if (command.role === "machine")
        reading.steps.push({ run: standalone({ ...command, env: sortVariables(step.env).plain }) });
      else reading.commands.push({ ...asInCi(command, reading.commands), step: cell.steps.indexOf(step) });
    }
    reading.omitted.push(...omitted);
    if (!hadTests) for (const doubt of doubtsAbout(step, omitted)) doubts.add(doubt);
  }
  return { ...reading, doubts: [...doubts].reduce((sum, doubt) => sum + DOUBTS[doubt], 0) };
}
