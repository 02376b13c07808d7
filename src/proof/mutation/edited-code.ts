import type { Candidate } from "../candidate.ts";
import { scriptsAt } from "../repository-at.ts";
import { namesOf } from "../results/results.ts";
import { narrowed } from "../run/narrow.ts";
import { faultOf, type Outcome } from "../run/outcome.ts";
import { roleOf } from "../source/roles.ts";

/** With a quicker suite, finding out whether a part of it can be run costs more than it saves. */
const WORTH_NARROWING_MS = 1000;
export const DOES_NOT_COMPILE = /\[(build|setup) failed\]|^error: could not compile/m;

/** A broken loop may never end, and that is noticing too. */
export function limitFor({ milliseconds }: Outcome): { timeoutMs: number } {
  return { timeoutMs: 15_000 + milliseconds * 5 };
}

/** The same command for the change's own test files alone, when it passes and runs nothing that the whole does not. */
async function narrowerThan(candidate: Candidate, whole: Outcome): Promise<Outcome | null> {
  const { workspace, repo, head, files } = candidate;
  const tests = files.filter(({ path, after }) => after && (roleOf(path) === "test" || path.endsWith(".rs")));
  const narrow =
    whole.milliseconds < WORTH_NARROWING_MS ? null : narrowed(whole.command, await scriptsAt(repo, head), tests);
  if (!narrow || !whole.results || narrow.command === whole.command) return null;
  const outcome = await workspace.run(head, narrow.command, limitFor(whole));
  if (faultOf(outcome) || !outcome.results) return null;
  const [all, own] = [new Set(namesOf(whole.results, "passed")), namesOf(outcome.results, "passed")];
  return narrow.isWithin || (own.length > 0 && own.every((name) => all.has(name))) ? outcome : null;
}

export interface Suites {
  /** The tests that are most likely to tell, for each command that can be narrowed, and otherwise the command. */
  first: Outcome[];
  /** The commands that run more than that. */
  rest: Outcome[];
  /** The narrowed outcome of each command that has one. */
  narrow: Map<Outcome, Outcome>;
}

/** What to try broken code on. Each is a green outcome with the change. */
export async function suitesOf(candidate: Candidate, green: Outcome[]): Promise<Suites> {
  const suites: Suites = { first: [], rest: [], narrow: new Map() };
  for (const whole of green.filter(({ runsTests }) => runsTests)) {
    const narrow = await narrowerThan(candidate, whole);
    if (narrow) suites.narrow.set(whole, narrow);
    suites.first.push(narrow ?? whole);
    if (narrow && narrow.results?.passed !== whole.results?.passed) suites.rest.push(whole);
  }
  return suites;
}

/** `unknown`: a compiler or a linter stopped the command before its tests. */
export type Answer = { verdict: "noticed"; outcome: Outcome } | { verdict: "unnoticed" | "unknown" };

/** Runs tests on edited code, and counts the executions. */
export class EditedCodeRunner {
  executions = 0;

  constructor(private readonly candidate: Candidate) {}

  /** A setup may build or install the code, and then an edit in place goes unseen. */
  private async execute(edits: Map<string, string>, passing: Outcome, rebuilds: boolean): Promise<Outcome> {
    const { workspace, head, files } = this.candidate;
    this.executions++;
    if (!rebuilds) return workspace.runEdited(head, edits, passing.command, limitFor(passing));
    const edited = files.flatMap((file) => {
      const text = edits.get(file.path);
      return text === undefined ? [] : [{ ...file, after: Buffer.from(text) }];
    });
    return workspace.run(await workspace.withFiles(head, edited), passing.command, limitFor(passing));
  }

  async answer(edits: Map<string, string>, suites: Outcome[], rebuilds = false): Promise<Answer> {
    for (const passing of suites) {
      const outcome = await this.execute(edits, passing, rebuilds);
      if (!faultOf(outcome)) continue;
      const stoppedEarly = passing.results && !outcome.results && outcome.ending === "exited";
      if (stoppedEarly || DOES_NOT_COMPILE.test(outcome.output)) return { verdict: "unknown" };
      this.executions++;
      if (await this.candidate.workspace.failureRepeats(outcome)) return { verdict: "noticed", outcome };
    }
    return { verdict: "unnoticed" };
  }

  /** Whether the tests load these files where they are, which they do if nonsense in their place turns them red. */
  async seesEditsTo(paths: string[], suites: Outcome[]): Promise<boolean> {
    const nonsense = new Map(paths.map((path) => [path, "((("]));
    for (const passing of suites) if (faultOf(await this.execute(nonsense, passing, false))) return true;
    return false;
  }
}
