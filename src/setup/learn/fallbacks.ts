import type { Stack } from "../../documents/stack.ts";
import { DEPLOYS } from "../ci/actions.ts";
import { type CiJob, workflowPaths } from "../ci/jobs.ts";
import type { Command } from "../commands/command.ts";
import { statementsOf } from "../commands/statements.ts";
import { type CheckKind, roleOfName } from "../commands/tools.ts";
import { type Repository, readIn } from "../repository.ts";
import type { Choice } from "./choose.ts";
import { plainCommand } from "./merge.ts";
import type { Omission } from "./read-script.ts";
import { asChecks } from "./screen.ts";

// What stands in for the parts of CI that cannot be copied.

export const MANIFESTS = "manifests";
const HOOKS_FILE = ".pre-commit-config.yaml";

export type Part = Omit<Choice, "candidate"> & { source: string };

function partOf(source: string, setup: Command[], found: Command[], omitted: Omission[]): Part {
  const installs = found.filter(({ role }) => role === "install");
  return { source, setup: [...setup, ...installs], checks: found.filter((each) => !installs.includes(each)), omitted };
}

/** Tests that also target the .NET Framework, which Linux cannot run, are held to the newest target that all have. */
function onLinux(command: string, { paths, read }: Repository): string {
  if (!/^dotnet test\b/.test(command)) return command;
  const projects = paths.filter((path) => /Tests?\.[cf]sproj$/.test(path)).slice(0, 50);
  const targets = projects.map((path) => /<TargetFrameworks?>([^<]*)/.exec(read(path) ?? "")?.[1]?.split(";") ?? []);
  const [first = []] = targets;
  const shared = first.filter((name) => /^net\d+\.0$/.test(name) && targets.every((list) => list.includes(name)));
  const newest = shared.sort((one, other) => one.localeCompare(other, "en", { numeric: true })).at(-1);
  return newest && targets.flat().some((name) => /^net4\d+$/.test(name)) ? `${command} --framework ${newest}` : command;
}

/** The setup that the manifests suggest, and their commands for these kinds of check. */
export function fromManifests(stack: Stack, wanted: CheckKind[], repository: Repository): Part {
  const commandsIn = (joined: string | null): Command[] =>
    statementsOf(joined ?? "").map((text) => {
      const [, folder = ".", own = text] = /^\(cd (\S+) && (.*)\)$/.exec(text) ?? [];
      return plainCommand(onLinux(own, repository), folder, repository);
    });
  const omitted: Omission[] = [];
  const suggested: Partial<Record<CheckKind, string | null>> = { ...stack, tests: stack.test };
  const found = wanted.flatMap((role) =>
    commandsIn(suggested[role] ?? null).flatMap((command) => {
      if (command.role === "deploy") omitted.push([command.text, DEPLOYS]);
      return command.role === "deploy"
        ? []
        : asChecks(command, repository, omitted).map((each) => (each.role === "install" ? each : { ...each, role }));
    }),
  );
  return partOf(MANIFESTS, stack.setup.flatMap(commandsIn), found, omitted);
}

/** Whether pre-commit's hooks judge changes: in a workflow, or at pre-commit.ci, whose settings are under `ci`. */
function runsHooks(repository: Repository): boolean {
  const settings = readIn(repository, ".", HOOKS_FILE);
  const isInWorkflow = (path: string): boolean => /\b(pre-commit|prek) run\b/.test(repository.read(path) ?? "");
  return settings !== "" && (/^ci:/m.test(settings) || workflowPaths(repository).some(isInWorkflow));
}

/**
 * The parts that go before and after those from CI, which gave checks of these `kinds`: everything from the manifests
 * if it gave no tests, and else a linter if CI plainly has one that could not be copied.
 */
export function fallbacksFor(
  kinds: unknown[],
  { stack, jobs, repository }: { stack: Stack; jobs: CiJob[]; repository: Repository },
): { before: Part[]; after: Part[] } {
  const lacking = (["lint", "types", "tests"] as const).filter((kind) => !kinds.includes(kind));
  if (lacking.includes("tests")) return { before: [fromManifests(stack, lacking, repository)], after: [] };
  if (kinds.includes("lint") || kinds.includes("format")) return { before: [], after: [] };
  if (runsHooks(repository)) {
    const omitted: Omission[] = [];
    const hooks = asChecks(plainCommand("pre-commit run", ".", repository), repository, omitted);
    // The repository's own hooks need whatever the job that was not copied installs.
    const installs = hooks.filter(({ role }) => role === "install");
    const isInstalled = ({ acts }: Command): boolean =>
      acts.some(({ role, program }) => role && installs.some(({ text }) => text.includes(`install ${program}`)));
    const found = [...installs, ...hooks.filter(isInstalled)];
    return { before: [], after: [partOf(HOOKS_FILE, [], found, omitted)] };
  }
  const isLintedElsewhere = jobs.some(
    ({ source, obstacle }) => obstacle?.includes("another repository") && roleOfName(source) === "lint",
  );
  return { before: [], after: isLintedElsewhere ? [{ ...fromManifests(stack, ["lint"], repository), setup: [] }] : [] };
}
