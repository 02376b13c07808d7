import type { Stack } from "../../documents/stack.ts";
import { shown } from "../ci/values.ts";
import type { Command } from "../commands/command.ts";
import { isCheck } from "../commands/tools.ts";
import { type Candidate, PLAIN_TESTS } from "./candidates.ts";
import { LANGUAGE_NAMED, languagesOf } from "./languages.ts";
import type { Omission } from "./read-script.ts";

/** What is taken from one cell of CI. */
export interface Choice {
  candidate: Candidate;
  setup: Command[];
  checks: Command[];
  omitted: Omission[];
}

/** Each check runs at least twice for every task. */
const MOST_CHECKS = 12;
const MOST_OF_ONE_TOOL = 3;
const MOST_TESTS = 8;
/** The same tests once more. */
const COVERAGE_SCRIPT = /^\w+( run)? (test[:-])?cov(erage|er)?$/;
/** What tells one part of a suite from another: a path, or the name of a script or a package. */
const PART_OF_SUITE = /\S*\/\S*|(?<= )test:\S+|(?<= (-p|--package) )\S+/g;
const HAS_SUBCOMMANDS = /^(cargo|go|ruff|dotnet|biome|deno|composer|npm|pnpm|yarn)$/;

/** Tests of other projects or in browsers are too slow for every task, where there are others. */
const isOutward = ({ role, text }: Command): boolean =>
  role === "tests" && /^[^-]*[ :](external|downstream|e2e|perf\w*|bench\w*)\b|:[\w-]*browser/.test(text);

/** What a check looks at. A second job that looks at nothing new adds nothing. */
function subjectsOf(command: Command): string[] {
  const { role, acts, folder, text } = command;
  if (role === "tests" || role === "build") return [`${role} ${languagesOf([command])[0] ?? ""} ${folder}`];
  const tools = acts.filter((act) => isCheck(act.role));
  const names = tools.map(({ program, args }) => (HAS_SUBCOMMANDS.test(program) ? `${program} ${args[0]}` : program));
  return (names.length > 0 ? names : [text]).map((name) => `${name} ${folder}`);
}

function take(candidate: Candidate, covered: Set<string>, room: number): Choice {
  const { commands } = candidate;
  const counts = new Map<string, number>();
  const isWanted = (command: Command): boolean => {
    if (isOutward(command) && commands.some((other) => other.role === "tests" && !isOutward(other))) return false;
    if (COVERAGE_SCRIPT.test(command.text) && commands.some(({ text }) => PLAIN_TESTS.test(text))) return false;
    const subject = subjectsOf(command).find((each) => !covered.has(each));
    // A build in a job of its own tells nothing that the tests do not.
    if (!subject || (command.role === "build" && covered.has(subject.replace("build", "tests")))) return false;
    // Commands that name different paths or scripts are parts of one whole. Others are variants of one another.
    const variant = [subject, ...(command.role === "tests" ? (command.text.match(PART_OF_SUITE) ?? []) : [])].join(" ");
    counts.set(variant, (counts.get(variant) ?? 0) + 1);
    return (counts.get(variant) ?? 0) <= (command.role === "build" ? 1 : MOST_OF_ONE_TOOL);
  };
  const wanted = commands.filter((command) => isCheck(command.role) && isWanted(command));
  // They must leave room for the linters of other jobs.
  const surplus = wanted.filter(({ role }) => role === "tests").slice(MOST_TESTS);
  const checks = wanted.filter((command) => !surplus.includes(command)).slice(0, room);
  const [first, last] = [
    commands.findIndex(({ role }) => isCheck(role)),
    commands.findLastIndex((command) => checks.includes(command)),
  ];
  // What is not understood prepares the checks if it comes before them all. Later, it is more likely one of them.
  const unknown = commands.filter(({ role }, at) => role === undefined && at > first);
  const isUnknownCheck = ({ role, text }: Command): boolean =>
    !role && /^\w+( run)? (check|verify|validate)/.test(text);
  const isPartOfUnknown = (command: Command): boolean =>
    command.role !== "install" && unknown.some(({ step }) => step === command.step);
  const setup = commands.filter(
    (command, at) =>
      at < last && !isCheck(command.role) && !isUnknownCheck(command) && (at < first || !isPartOfUnknown(command)),
  );
  const omitted = commands
    .filter((command) => !setup.includes(command) && !checks.includes(command))
    .map(
      ({ text, role }): Omission => [
        shown(text),
        isCheck(role)
          ? "other checks stand for it"
          : role
            ? "no check comes after it"
            : "init cannot tell what it does",
      ],
    );
  return { candidate, setup, checks, omitted: [...candidate.omitted, ...omitted] };
}

/** The most ordinary cell that has tests, and then every other that has a check of another kind or project. */
export function choose(candidates: Candidate[], stack: Stack): Choice[] {
  const manifestsHaveTests = stack.test !== null;
  const main = candidates.find(({ commands, doubts, isForSomethingElse, cell }) => {
    // The plain test command is a better guess than a job for something else, unless the tests need its services.
    const isSecondBest = isForSomethingElse && manifestsHaveTests && Object.keys(cell.containers.services).length === 0;
    return doubts < 4 && !isSecondBest && commands.some(({ role }) => role === "tests");
  });
  const others = candidates.filter((candidate) => candidate !== main && !candidate.isSpecial);
  const covered = new Set<string>();
  const choices: Choice[] = [];
  // The manifests' tests will stand in, and they build the project too.
  if (!main && manifestsHaveTests)
    for (const name of ["", LANGUAGE_NAMED[stack.languages[0] ?? ""]]) covered.add(`build ${name} .`);
  for (const candidate of main ? [main, ...others] : others) {
    // A second set of services would be for a second product, and might want the same ports.
    if (main && candidate !== main && Object.keys(candidate.cell.containers.services).length > 0) continue;
    const choice = take(candidate, covered, MOST_CHECKS - choices.flatMap(({ checks }) => checks).length);
    for (const subject of choice.checks.flatMap(subjectsOf)) covered.add(subject);
    // Tests of the whole project cover its folders, and a task runner hides the language.
    if (choice.checks.some(({ role }) => role === "tests")) covered.add("tests  .");
    if (choice.checks.length > 0) choices.push(choice);
  }
  return choices;
}
