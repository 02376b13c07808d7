import { posix } from "node:path";
import { WORKSPACE } from "../ci/values.ts";
import type { Command } from "../commands/command.ts";
import type { Repository } from "../repository.ts";

/** What CI's commands take for granted that does not hold for ours, and the edit that makes up for it. */
const EDITS: [RegExp, string][] = [
  [/\$\{?GITHUB_WORKSPACE\b\}?/g, WORKSPACE],
  [/\$\{?RUNNER_TEMP\b\}?/g, "/tmp"],
  [/\$\{?RUNNER_OS\b\}?/g, "Linux"],
  [/ *(\| *tee( -a)?|>>?) *"?\$\{?GITHUB_STEP_SUMMARY\}?"?$/, ""],
  [/\ue000github\.sha\ue000|\$\{?GITHUB_SHA\b\}?/g, "$$(git rev-parse HEAD)"],
  [/\ue000github\.run_(id|number|attempt)\ue000/g, "1"],
  // A setting whose value only a run would know, such as a version to stamp, is left at its default.
  [/ -[-\w.]+=[^\s\ue000]*\ue000(steps|needs|github\.(?!token))[^\ue000]*\ue000[^\s\ue000]*(?= |$)/g, ""],
  // The runner's steps choose the interpreter, so that a command also works on a machine that has another.
  [/(?<=\buvx? .*)--python[= ]["']?3\.\d+["']?( |$)/, ""],
  [/(?<=\btox .*-e ?["']?py)3\.?\d+(?=["', ]|$)/, ""],
  // Python's packages go to a private environment, and never to the machine's or the user's own.
  [/(?<=\bpip3? install\b.*) --(user|system|break-system-packages)\b/g, ""],
  [/^mkdir (?!-)/, "mkdir -p "],
  [/(?<=\btox .*-e ?["']?)3\.\d+(?=["', ]|$)/gm, "py"],
  // Setup is the installs of several jobs, and none may take away what another has put there.
  [/(?<=^poetry install.*) --sync\b/, ""],
  [/^poetry sync\b/, "poetry install"],
  // Each check must see the change, and not a build from before it.
  [/(?<=^dotnet .*) --no-build\b/, ""],
  // These only report to GitHub, or to Gradle's service.
  [/ *\| *cs2pr\b.*/, ""],
  [/ --format[= ]sarif\b| > \S+\.sarif$/g, ""],
  [/(?<=gradlew? .*) --scan\b/, ""],
  // The checkout's own files need no root, and setup runs in a copy that the runner's steps do not see.
  [/^sudo (?=(cp|mv|chmod|mkdir|touch)( [^\s/~$"']\S*)+$)/, ""],
  // `go fmt` mends the files whose names it prints.
  [/^.*[<$]\(go fmt .*/, 'test -z "$$(gofmt -l .)"'],
  // CI shares the tests out among several machines.
  [/ --(shard|partition|splits|group(?=[= ]\d))[= ]\S+/g, ""],
];

/** The same for the variables by which tox and nox are given an interpreter. */
export function adaptedVariables(env: Record<string, string>): Record<string, string> {
  const entries = Object.entries(env).map(([name, value]) => [
    name,
    /^(TOX_?ENV$|NOX)/.test(name) ? value.replace(/^py3\.?\d+$/, "py").replace(/^3\.\d+$/, "3") : value,
  ]);
  return Object.fromEntries(entries);
}

export function adapted(text: string, folder: string, { paths }: Repository): string {
  const edited = EDITS.reduce((command, [pattern, replacement]) => command.replace(pattern, replacement), text).trim();
  const isLocked = ["package-lock.json", "npm-shrinkwrap.json"].some((name) =>
    paths.some((path) => path === name || path === posix.join(folder, name)),
  );
  // A lock file that setup made would look like part of the change.
  return !isLocked && /^npm (i|install)( --(?!global|no-package-lock)\S+)*$/.test(edited)
    ? `${edited} --no-package-lock`
    : edited;
}

/** Gives a command what it would have found in CI, after the `earlier` ones of its job. */
export function asInCi(command: Command, earlier: Command[]): Command {
  const { text, acts } = command;
  const follows = (pattern: RegExp): boolean => earlier.some((each) => pattern.test(each.text));
  const env = { ...command.env };

  // Some scripts, and tox's plug-ins, do what CI means only when they are told that they are in it.
  const isAsked = acts.some(({ line, through }) => through.length > 0 && line.includes("GITHUB_ACTIONS"));
  if (isAsked || (/^(python3? -m )?tox( run| r)?( -v+| --\S+)*$/.test(text) && follows(/tox-gh/)))
    env.GITHUB_ACTIONS = "true";

  // Commands start with a virtual environment active, which uv and Poetry would use in place of the project's .venv.
  const hasOwnVenv = follows(/^uv venv( -\S+( [\d.]+)?)*( \.venv)?$/);
  if ((hasOwnVenv && text.startsWith("uv run")) || (text.startsWith("uv pip") && (hasOwnVenv || follows(/^uv sync/))))
    env.VIRTUAL_ENV = ".venv";
  const isNeverMade = follows(/^poetry install/) && !follows(/\b(venv|virtualenv)\b/);
  return { ...command, env, preamble: command.preamble.filter((line) => !(isNeverMade && line.endsWith("/activate"))) };
}
