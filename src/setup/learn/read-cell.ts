import { readManifest } from "../../documents/package-json.ts";
import { DEPLOYS, type Meaning, meaningOf } from "../ci/actions.ts";
import type { CiCell } from "../ci/jobs.ts";
import type { CiStep } from "../ci/steps.ts";
import { shown } from "../ci/values.ts";
import { type Command, standalone } from "../commands/command.ts";
import { isCheck, roleOfName } from "../commands/tools.ts";
import { type Repository, readIn } from "../repository.ts";
import type { RunnerStep } from "../runner.ts";
import { asInCi } from "./adapt.ts";
import { type JobState, type Omission, readScript } from "./read-script.ts";
import { asChecks, named, reasonAgainst } from "./screen.ts";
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

const ALTERS_PROJECT =
  /\bsed -i|\buninstall\b|\b(yarn|pnpm|bun|uv|poetry) (add|remove)\b|composer (require|remove)|--prefer-lowest|minimal-versions|--resolution[= ]lowest|git (checkout|clone)|--pre\b|git\+http/;

/** Commands run in bash. Plain lines of PowerShell mean the same there. */
function isCopyable({ uses, shell, run }: CiStep): boolean {
  return uses !== "" || /^(bash|sh|$)/.test(shell) || (/^(pwsh|powershell)/.test(shell) && !/[$`]|\.ps1/.test(run));
}

/** A step for people who read the log, by its name. One that hands a value on is more than that. */
function onlyShows({ name, run }: CiStep): boolean {
  return /^(show|print|display|dump|output) /i.test(name) && !/\band\b/.test(name) && !/GITHUB_(ENV|PATH)/.test(run);
}

/** What may go wrong if a job's tests are copied, and how much that weighs. */
const DOUBTS = { needsAnotherJob: 4, altersProject: 1, lostAStep: 1, isGuessed: 1 };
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

/** A Node job that has installed, and then downloads what another job built, can as well build it itself. */
function asRebuilt(step: CiStep, earlier: Command[], repository: Repository): CiStep {
  const isBuild = step.uses.includes("download-artifact") && /\b(dist|build|lib)\b/.test(step.inputs.name ?? "");
  const manager = earlier.flatMap(
    ({ text }) => /^(npm|pnpm|yarn|bun)( ci| install|$)(?! --global)/.exec(text)?.[1] ?? [],
  )[0];
  const canBuild = isBuild && manager && readManifest(readIn(repository, ".", "package.json")).scripts?.build;
  return canBuild ? { ...step, uses: "", run: `${manager} run build` } : step;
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
  // What changes the machine after the last check is for a package or a release.
  let stepsBeforeChecks = Infinity;
  for (const written of cell.steps.filter((step) => !onlyShows(step))) {
    const step = asRebuilt(written, reading.commands, repository);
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
      else reading.commands.push({ ...asInCi(command, reading.commands), step: cell.steps.indexOf(written) });
      if (!reason && isCheck(command.role)) stepsBeforeChecks = reading.steps.length;
    }
    reading.omitted.push(...omitted);
    if (!hadTests) for (const doubt of doubtsAbout(step, omitted)) doubts.add(doubt);
  }
  // A job called "lint" or "test" that ends in an unknown command says by its name what that is.
  const last = reading.commands.at(-1);
  if (last && !last.role && !last.rewrites && isCheck(jobRole) && !reading.commands.some(({ role }) => isCheck(role))) {
    last.role = jobRole;
    doubts.add("isGuessed");
  }
  return {
    ...reading,
    steps: reading.steps.slice(0, stepsBeforeChecks),
    doubts: [...doubts].reduce((sum, doubt) => sum + DOUBTS[doubt], 0),
  };
}
