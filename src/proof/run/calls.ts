import type { Call } from "../../shell/call.ts";
import { callsIn } from "../../shell/commands.ts";
import { RUNNERS, type Runner } from "../results/runners.ts";

const MOST_HOPS = 4;

/** The script of the root package.json that a call may run. */
export function scriptNameOf({ program, args }: Call): string | undefined {
  // With a workspace or a folder named, the script is in another manifest.
  const isElsewhere = args.some((arg) => /^(-[wCFr]|--(workspaces?|prefix|filter|cwd|dir))(=|$)/.test(arg));
  if (!/^(npm|pnpm|yarn)$/.test(program) || isElsewhere) return undefined;
  const [name = ""] = args.filter((arg) => !/^(-|run$|run-script$)/.test(arg));
  return name === "t" ? "test" : name;
}

/** The programs that a command starts, looking through the scripts of the root package.json. */
export function callsOf(command: string, scripts: Map<string, string>, hops = 0): Call[] {
  const calls = callsIn(command);
  const leavesRoot = calls.some(({ program }) => program === "cd");
  return calls.flatMap((call) => {
    const script = hops < MOST_HOPS && !leavesRoot ? scripts.get(scriptNameOf(call) ?? "") : undefined;
    return script === undefined ? [call] : [call, ...callsOf(script, scripts, hops + 1)];
  });
}

const RUNS_NO_TESTS = /^(--(version|help|no-run|listTests|showConfig)|list|bench)$/;

export function runnersOf(calls: Call[]): Runner[] {
  const running = calls.filter(({ args }) => !args.some((arg) => RUNS_NO_TESTS.test(arg)));
  return RUNNERS.filter(({ starts }) => running.some(({ line }) => starts.test(line.slice(0, 2000))));
}

/** Scripts that are handed straight to an interpreter. */
export function scriptsRunBy(calls: Call[]): string[] {
  return calls
    .filter(({ program }) => /^(node|tsx|ts-node|python[\d.]*)$/.test(program))
    .flatMap(({ args }) => args.filter((arg) => /^[^-].*\.([cm]?[jt]sx?|py)$/.test(arg)))
    .map((path) => path.replace(/^\.\//, ""));
}
