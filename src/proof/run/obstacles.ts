import { CONFIG_PATH } from "../../documents/config.ts";
import { DISPOSABLE_VARIABLE, REFUSED, skippedIn } from "../../system/tools/guards.ts";
import { clip } from "../../text/visible-text.ts";
import { cannotStart, code, faultOf, type Outcome } from "./outcome.ts";

/** Something outside the code under test that keeps a command from doing its work. */
export interface Obstacle {
  kind: "time" | "program" | "script" | "module" | "service";
  /** Completes the sentence "The command …". */
  what: string;
  /** The line of output that shows it. */
  evidence: string;
  fix: string;
}

type Row = Pick<Obstacle, "kind" | "what" | "fix"> & { signs: RegExp[] };

const PROGRAM: Row = {
  kind: "program",
  what: "cannot start, because a program is missing",
  fix: `Install it under \`setup\` in ${CONFIG_PATH}, or correct the command there.`,
  signs: [
    /: (command )?not found$|^Command not found: |^make\S*: \S+: (No such file or directory|Command not found)/,
    /^make\S*: \*\*\* .* Error 127$|\bspawn(Sync)? \S+ ENOENT|executable file not found in|^error: Failed to spawn/,
    /^error: no such (sub)?command|is not installed for the toolchain|^go: no such tool|^pyenv: version .* not installed/,
    /could not determine executable to run|npx canceled due to missing packages|Executable doesn't exist at/,
    /JAVA_HOME is (not set|set to an invalid)|A compatible \.NET SDK was not found/,
  ],
};

const SERVICE: Row = {
  kind: "service",
  what: "cannot reach a service that it needs",
  fix: `Start the service under \`setup\` in ${CONFIG_PATH}, or under \`services\` in .github/briefwright-runner.yml, and name the variables that lead to it under \`command_env\`.`,
  signs: [
    /ECONNREFUSED|[Cc]onnection (to \S+ )?refused|ConnectionRefusedError|[Cc]ould not connect to server/,
    /connection to server (at|on) .* failed|Can't (connect to .*server|reach database server)|ServerSelection\w*Error/,
    /Cannot connect to the Docker daemon|Could not find a valid Docker environment|could not translate host name/,
  ],
};

/** In order: the first with a sign in the output is the obstacle. */
const ROWS: Row[] = [
  {
    kind: "program",
    what: "is not run on your own machine",
    fix: `Take that call out of the command in ${CONFIG_PATH}. On a machine that may be changed, set ${DISPOSABLE_VARIABLE}=1.`,
    signs: [REFUSED, /^ERROR: Could not find an activated virtualenv/],
  },
  {
    kind: "script",
    what: "cannot start, because its script is missing",
    fix: `Correct the command in ${CONFIG_PATH}, or commit the script.`,
    signs: [
      /^npm (error|ERR!) Missing script|ERR_PNPM_NO_SCRIPT|Command "\S+" not found|Couldn't find a script named/,
      /^error: Script not found|No rule to make target \S+\. +Stop|Don't know how to build task|Task '\S+' not found in/,
      /^\S*python[\d.]*: can't open file|^Could not open input file|^Could not find '|^ERROR: file or directory not found/,
      /^(bash|sh): .*: (No such file or directory|Permission denied)$|^npm (error|ERR!) enoent Could not read package/,
    ],
  },
  PROGRAM,
  {
    kind: "module",
    what: "cannot start, because a module is missing",
    fix: `Install the dependencies under \`setup\` in ${CONFIG_PATH}. Commands run in a clean copy.`,
    signs: [
      // A relative path, or a module inside a package that is there, is the repository's own code.
      /Error( \[\w+\])?: Cannot find (package '|module '[^.'][^']*'$)|^\S*python[\d.]*: No module named/,
      /ModuleNotFoundError: No module named '\w+'|cannot load such file -- [\w-]+ |Bundler::GemNotFound/,
      /missing go\.sum entry|vendor\/autoload\.php.*(Failed to open|No such file)|Could not resolve dependencies for/,
    ],
  },
  SERVICE,
];

const TOO_SLOW: Obstacle = {
  kind: "time",
  what: "did not end within its time limit",
  evidence: "",
  fix: `Turn off watch mode, or raise \`timeouts.command_minutes\` or the check's \`timeout_minutes\` in ${CONFIG_PATH}.`,
};

function linesOf(output: string): string[] {
  return output.split("\n").map((line) => line.slice(0, 400).trim());
}

function found({ signs, ...row }: Row, lines: string[]): Obstacle | null {
  const evidence = lines.find((line) => signs.some((sign) => sign.test(line)));
  return evidence === undefined ? null : { ...row, evidence };
}

/** A service that some tests could not reach, whatever the others did. */
export function missingService({ output }: Outcome): Obstacle | null {
  return found(SERVICE, linesOf(output));
}

export function obstacleOf(outcome: Outcome): Obstacle | null {
  if (outcome.ending === "timed-out") return TOO_SLOW;
  if (outcome.ending === "cancelled" || outcome.exitCode === 0 || !faultOf(outcome)) return null;
  // Once a test has passed the tools are there, and these words come from the tests.
  if ((outcome.results?.passed ?? 0) > 0 && !cannotStart(outcome)) return null;
  const lines = linesOf(outcome.output);
  const [named] = ROWS.flatMap((row) => found(row, lines) ?? []);
  if (named || !cannotStart(outcome)) return named ?? null;
  return { kind: PROGRAM.kind, what: PROGRAM.what, fix: PROGRAM.fix, evidence: lines.findLast(Boolean) ?? "" };
}

/** The obstacle that stops a command both with and without a change. Ports and process ids may differ. */
export function sharedObstacle(before: Outcome, now: Outcome): Obstacle | null {
  const [old, current] = [obstacleOf(before), obstacleOf(now)];
  const shapeOf = ({ kind, evidence }: Obstacle): string => `${kind} ${evidence.replace(/\d+/g, "0")}`;
  if (!old || !current) return null;
  // Tests run in any order, so another one may be the first to miss the service.
  return shapeOf(old) === shapeOf(current) || (old.kind === "service" && current.kind === "service") ? current : null;
}

export function describeObstacle({ what, evidence }: Obstacle): string {
  return evidence ? `${what} (${clip(evidence, 200)})` : what;
}

/** Completes the sentence "Setup …", or is empty when it left nothing out. */
export function describeSkipped(setup: Outcome[]): string {
  const calls = setup.flatMap(({ output }) => skippedIn(output)).map(code);
  if (calls.length === 0) return "";
  return `ran without ${calls.join(", ")}, which would change this machine. If something is missing, run that yourself`;
}

/** Completes the sentence "The setup command …", with the line that most likely gives the cause. */
export function describeSetupFailure(outcome: Outcome): string {
  return [describeCause(outcome), describeSkipped([outcome])].filter(Boolean).join(". It ");
}

function describeCause(outcome: Outcome): string {
  const obstacle = obstacleOf(outcome);
  if (obstacle) return describeObstacle(obstacle);
  const lines = linesOf(outcome.output).filter(
    (line) => line && skippedIn(line).length === 0 && !/^npm (error|ERR!)( code |$| A complete log)/.test(line),
  );
  const cause = lines.find((line) => /\b(error|fatal)\b|Error\b/i.test(line)) ?? lines.at(-1);
  return `${faultOf(outcome)?.what}${cause ? ` (${clip(cause, 200)})` : ""}`;
}
