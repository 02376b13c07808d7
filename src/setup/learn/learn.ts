import { posix } from "node:path";
import { detectStack, manifestPaths, type Stack } from "../../documents/stack.ts";
import { DEPLOYS } from "../ci/actions.ts";
import { type CiJob, ciJobs } from "../ci/jobs.ts";
import { shown } from "../ci/values.ts";
import { type Command, standalone } from "../commands/command.ts";
import { lackingTools } from "../commands/installed.ts";
import type { Repository } from "../repository.ts";
import { type Runner, tidyRunner } from "../runner.ts";
import { type Candidate, candidatesOf } from "./candidates.ts";
import { type Choice, choose } from "./choose.ts";
import { companionsIn } from "./companions.ts";
import { fallbacksFor, fromManifests, MANIFESTS, type Part } from "./fallbacks.ts";
import { languagesOf } from "./languages.ts";
import { mergeSetups, namedChecks, withManagers } from "./merge.ts";
import { stepsForAll, withOwnRust } from "./one-machine.ts";
import { wishesOf } from "./pins.ts";
import { runnerSteps } from "./toolchains.ts";
import { shareable } from "./variables.ts";

// From the workflows that run on pushes and pull requests, this takes the most ordinary Linux job that runs tests, in
// its newest stable cell, with its toolchain, services, variables and installs. Other jobs add their linters and the
// tests of other projects. Manifests stand in when CI has no tests that can be copied. A self-hosted runner's label
// is left out, because an agent's machine should be discarded after the job, and caches are turned off, so that what
// an agent leaves cannot reach other workflows.

/** Something of the repository's that was not copied. */
export interface LeftOut {
  /** A workflow's file and job, or "manifests". */
  source: string;
  what: string;
  reason: string;
}

/** How a repository is installed and checked. */
export interface Learned {
  /** With the commands below in place of those that the manifests alone suggest. */
  stack: Stack;
  setup: string[];
  checks: Record<string, string>;
  runner: Runner;
  companions: string[];
  sources: string[];
  leftOut: LeftOut[];
}

/** In place of a part, for a job or workflow of which nothing was copied. */
export const WHOLE = "all of it";
const HOSTED_LABEL = /^ubuntu-(latest|2[2-9]\.04)$/;

/** Each part's setup, after the manifests' install of a language whose packages CI gets in a way that was not copied. */
function withProjectInstall(parts: Part[], stack: Stack, repository: Repository): Command[][] {
  const all = parts.flatMap(({ setup, checks }) => [...setup, ...checks]);
  const installs = all.map((command) => ({
    ...command,
    acts: command.acts.filter(({ role, line }) => role === "install" && !/ (-g|--global)\b/.test(line)),
  }));
  const used = languagesOf(parts.flatMap(({ checks }) => checks));
  const lacking = used.filter(
    (language) => ["node", "ruby", "php"].includes(language) && !languagesOf(installs).includes(language),
  );
  const own = fromManifests(stack, [], repository).setup;
  return [
    own.filter((command) => languagesOf([command]).some((language) => lacking.includes(language))),
    ...parts.map(({ setup }) => setup),
  ];
}

/** A part's checks without those whose tool nothing installs. That CI runs a check shows that its own steps do. */
function withTools(
  { source, checks, omitted }: Part,
  setup: string[],
  steps: string,
  repository: Repository,
): Command[] {
  const isCopiedWhole =
    source !== MANIFESTS &&
    !omitted.some(([, reason]) => /init (knows|cannot)|secret|only (a run|that)|outside|written for/.test(reason));
  if (isCopiedWhole) return checks;
  return checks.filter((check) => {
    const lacking = lackingTools(standalone(check), setup, steps, repository);
    if (lacking.length > 0)
      omitted.push([shown(check.text), `nothing that was copied installs ${lacking.join(" or ")}`]);
    return lacking.length === 0;
  });
}

/** One line for each job that gave nothing. */
function unusedJobs(jobs: CiJob[], candidates: Candidate[], choices: Choice[]): LeftOut[] {
  return jobs
    .filter(({ source }) => !choices.some(({ candidate }) => candidate.source === source))
    .map(({ source, obstacle }) => {
      const { omitted = [], commands = [] } = candidates.find((candidate) => candidate.source === source) ?? {};
      const deploys = omitted.some(([, reason]) => reason === DEPLOYS);
      const hasChecks = commands.some(({ role }) => role && !["install", "prepare"].includes(role));
      const unchecked =
        omitted.findLast(([what]) => !what.startsWith("the variable"))?.[1] ?? "it has no check that init knows";
      return {
        source,
        what: WHOLE,
        reason:
          obstacle ?? (deploys ? DEPLOYS : hasChecks ? "it repeats other checks, or is for a special case" : unchecked),
      };
    });
}

/** Learns from the repository's own CI, and from its manifests where CI runs no tests that can be copied. */
export function learn(repository: Repository): Learned {
  const manifests = manifestPaths(repository.paths);
  const stack = detectStack(
    repository.paths,
    Object.fromEntries(manifests.map((path) => [path, repository.read(path) ?? ""])),
  );
  const pinned = wishesOf(repository, ["."]).flatMap(({ pin }) => pin ?? []);
  const jobs = ciJobs(repository);
  const candidates = candidatesOf(jobs, repository, stack, pinned);
  const choices = choose(candidates, stack).map(withOwnRust);
  const kinds = choices.flatMap(({ checks }) => checks.map(({ role }) => role));
  const { before, after } = fallbacksFor(kinds, { stack, jobs, repository });
  const parts = [...before, ...choices.map((choice) => ({ ...choice, source: choice.candidate.source })), ...after];

  const cells = choices.map(({ candidate }) => candidate.cell);
  const env = shareable(choices[0]?.checks.find(({ role }) => role === "tests")?.env ?? {});
  const found = parts.flatMap(({ checks }) => checks);
  const ciSteps = stepsForAll(choices);
  const commands = withManagers(
    mergeSetups(withProjectInstall(parts, stack, repository)),
    found,
    JSON.stringify(ciSteps),
    repository,
  );
  const setup = commands.map((command) => standalone(command, env));
  const folders = [
    ...new Set([
      ".",
      ...[...commands, ...found].map(({ folder }) => folder),
      // CI's own toolchain is not overruled by the pin of a project that its commands never enter.
      ...(before.length > 0 || ciSteps.length === 0 ? manifests.map((path) => posix.dirname(path)) : []),
    ]),
  ];
  const steps = runnerSteps(ciSteps, wishesOf(repository, folders), [...commands, ...found]);

  const usable = parts.flatMap((part) => withTools(part, setup, JSON.stringify(steps), repository));
  const checks = namedChecks(usable, env);

  const { runsOn = "", containers } = (kinds.includes("tests") ? cells[0] : undefined) ?? {};
  if (runsOn && !HOSTED_LABEL.test(runsOn))
    parts[0]?.omitted.push([
      `the runner ${shown(runsOn)}`,
      "an agent should run only on a machine that is discarded afterwards",
    ]);
  const services = Object.assign({}, ...cells.toReversed().map((cell) => cell.containers.services));
  const taken = new Set([...commands, ...usable].map(({ text }) => shown(text)));
  const leftOut = [
    // What one cell of a job did not give, another may have given.
    ...parts.flatMap(({ source, omitted }) =>
      omitted.flatMap(([what, reason]) => (taken.has(what) ? [] : { source, what, reason })),
    ),
    ...unusedJobs(jobs, candidates, choices),
  ];
  return {
    stack: { ...stack, setup, test: checks.tests ?? null, lint: checks.lint ?? null, types: checks.types ?? null },
    setup,
    checks,
    runner: tidyRunner({
      "runs-on": HOSTED_LABEL.test(runsOn) ? runsOn : "",
      container: containers?.container,
      services,
      env,
      steps,
    }),
    companions: companionsIn(repository.paths),
    sources: [
      ...new Set(parts.filter((part) => part.setup.length + part.checks.length > 0).map(({ source }) => shown(source))),
    ],
    leftOut: [
      ...new Map(leftOut.map((entry) => [JSON.stringify(entry), { ...entry, source: shown(entry.source) }])).values(),
    ],
  };
}
