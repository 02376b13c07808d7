import type { Stack } from "../../documents/stack.ts";
import type { CiCell, CiJob } from "../ci/jobs.ts";
import { oddnessOf, UNUSUAL } from "../ci/matrix.ts";
import { roleOfLine } from "../commands/tools.ts";
import type { Repository } from "../repository.ts";
import { LANGUAGE_NAMED, languagesOf } from "./languages.ts";
import { isPreviewOfRust } from "./one-machine.ts";
import { type CellReading, readCell } from "./read-cell.ts";

/** One cell of one job, from which commands may be taken. */
export interface Candidate extends CellReading {
  source: string;
  cell: CiCell;
  /** Whether it is for a corner case, and so is used only if nothing else has tests. */
  isSpecial: boolean;
  /** Whether its name, or its edit of a manifest, says that its tests are not the project's own, ordinary ones. */
  isForSomethingElse: boolean;
  /** The lower, the more like the job that a newcomer would copy. */
  rank: number;
}

const SPECIAL_NAME =
  /\b(legacy|nightly|beta|canary|e2e|(?<!continuous )integration|acceptance|smoke|system|browsers?|deno|bun|cloudflare|electron|bench\w*|perf\w*|codspeed|\w*docs?|doctests?|documentation|website|pages|fuzz\w*|wasm|wasi|miri|loom|[amt]san|sanitiz\w+|valgrind|min|minimal|minimum|msrv|old\w*|lowest|downstream|external|ecosystem|compat\w*|cross|embedded|no std|musl|alpine|\w*bsd|android|ios|arm\w*|examples?|autofix|codeql|size|mutation|release|deploy|publish|docker|wheels?|dist|native|graal\w*)\b/;
export const PLAIN_TESTS = /^\w+( run)? test$/;
const EDITS_MANIFEST = /^sed -i.*(\.(csproj|props|targets|gemspec)|pom\.xml|Cargo\.toml|package\.json)$/;
const PLAIN_NAME = /: (tests?|build|ci|unit(.?tests?)?|main|linux|ubuntu|check)$/;

/** Whether the toolchain steps ask for the version that a file of the repository pins. */
function agreesWithPins({ steps }: CellReading, pinned: string[]): boolean {
  const versions = steps.flatMap((step) =>
    Object.values(step.with ?? {}).map((value) => String(value).replace(/\.x$/, "")),
  );
  return versions.some((version) => pinned.some((pin) => `${pin}.`.startsWith(`${version}.`)));
}

function candidateOf(job: CiJob, cell: CiCell, repository: Repository, stack: Stack, pinned: string[]): Candidate {
  const [file = "", id = ""] = job.source.toLowerCase().replace(/[_-]/g, " ").split(": ");
  const reading = readCell(cell, id, repository);
  const tests = reading.commands.filter(({ role }) => role === "tests");
  const hasOnlyLinters = reading.commands.every(({ role }) => role !== "tests" && role !== "build");
  const steps = reading.steps.filter((step) => !(hasOnlyLinters && isPreviewOfRust(step)));
  const toolchains = steps.flatMap(({ run, with: inputs = {} }) => [
    ...Object.entries(inputs).flatMap(([name, value]) => (name.endsWith("-version") ? String(value) : [])),
    ...(run?.startsWith("rustup") && /\b(default|override)\b/.test(run) ? [run] : []),
  ]);
  const isUnusual =
    oddnessOf(cell.cell) > 0 ||
    toolchains.some((text) => UNUSUAL.test(text)) ||
    cell.isOptional ||
    /arm/.test(cell.runsOn);
  // One workflow may both judge pull requests and make releases.
  const purpose = job.isForPulls ? file.replace(/release|deploy|publish/g, "") : file;
  const specialNames = [purpose, id].filter((name) => SPECIAL_NAME.test(name)).length;
  const isOnBuiltCopy = tests.some(
    ({ folder }) => folder !== "." && !repository.paths.some((path) => path.startsWith(`${folder}/`)),
  );
  const commitsFixes =
    tests.length === 0 && cell.steps.some(({ run, uses }) => /git (commit|push)|auto-?(commit|fix)/.test(run + uses));
  const mainLanguage = LANGUAGE_NAMED[stack.languages[0] ?? ""];
  const isPlain = tests.some(({ text }) => PLAIN_TESTS.test(text));
  const penalties: [boolean | number, number][] = [
    [specialNames, 10],
    [isUnusual, 8],
    [cell.isBorrowed, 5],
    [/cov(erage)?\b/.test(`${file} ${id}`), 1],
    [steps.length < reading.steps.length, 4],
    [isOnBuiltCopy, 3],
    [
      mainLanguage !== undefined &&
        !languagesOf(languagesOf(tests).length > 0 ? tests : reading.commands).includes(mainLanguage),
      7,
    ],
    [reading.doubts, 3],
    [cell.containers.container !== undefined, 4],
    [Math.min(4, reading.commands.filter(({ role }) => role === undefined).length), 0.5],
    [!job.isForPulls, 2],
    [!isPlain && !tests.some(({ acts }) => acts.some(({ line }) => roleOfLine(line) === "tests")), 0.75],
    // The suite that matters is the one that is run on several versions.
    [!isPlain && Object.keys(cell.cell).length === 0, 0.6],
    [Object.keys(cell.containers.services).length, 1],
    [!PLAIN_NAME.test(job.source), 1.5],
    [tests.every(({ folder }) => folder !== "."), 1],
    [!tests.some(({ text }) => text.split(" ")[0] === stack.test?.split(" ")[0]), 0.25],
    [!/^(ci|tests?|main|build)\.ya?ml/.test(file), 0.2],
    [!agreesWithPins(reading, pinned), 0.1],
  ];
  const isForSomethingElse = specialNames > 0 || reading.commands.some(({ text }) => EDITS_MANIFEST.test(text));
  const rank = penalties.reduce((sum, [count, weight]) => sum + Number(count) * weight, 0);
  return {
    ...reading,
    source: job.source,
    cell,
    rank,
    isForSomethingElse,
    isSpecial:
      isOnBuiltCopy ||
      commitsFixes ||
      // What it takes away, the checks of other jobs may need.
      reading.commands.some(({ text }) => /^\S+ (remove|uninstall) /.test(text)) ||
      isForSomethingElse ||
      isUnusual ||
      reading.doubts > 1 ||
      cell.containers.container !== undefined,
  };
}

/** Every usable cell of CI, the most ordinary first. `pinned` holds the versions that files such as .nvmrc name. */
export function candidatesOf(jobs: CiJob[], repository: Repository, stack: Stack, pinned: string[]): Candidate[] {
  const all = jobs.flatMap((job) => job.cells.map((cell) => candidateOf(job, cell, repository, stack, pinned)));
  // Beside a job `test`, one called `test-something` is for that something.
  const isVariant = ({ source }: Candidate): boolean =>
    jobs.some((other) => source.startsWith(`${other.source}-`) || source.startsWith(`${other.source}_`));
  for (const candidate of all) if (isVariant(candidate)) candidate.rank += 0.2;
  return all.sort((first, second) => first.rank - second.rank);
}
