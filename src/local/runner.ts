import type { Config } from "../documents/config.ts";
import type { Run, State } from "../engine/state.ts";
import type { Project } from "./project.ts";
import type { RunRecords } from "./run-records.ts";
import { runName } from "./terminal/progress.ts";

// A kill leaves scratch copies in the temporary folder, as briefwright-*. The task then starts again from its last
// saved work.

interface Workplace {
  project: Project;
  config: Config;
  records: RunRecords;
  stopping: AbortSignal;
  tell: (text: string) => void;
  beforeSpending: () => void;
}

/** The jobs bring the whole proof with them, which an interview has no use for. */
const jobs = (): Promise<typeof import("./execute.ts")> => import("./execute.ts");

const OPENINGS: Record<Run["kind"], string> = {
  task: "an agent is working",
  plan: "an agent is studying the repository",
  refine: "an agent is amending the brief",
  research: "an agent is looking into it",
  feature: "checking the whole feature",
  recheck: "checking the commits on its branch",
  rehearsal: "running setup and the checks",
  trial: "running setup, the checks and the plan's commands",
  ask: "an agent is looking into your question",
  confirm: "checking that it is done",
};

/** Carries out one feature's runs, side by side, in this process. */
export class Runner {
  private readonly active = new Map<number, { name: string; cancel: AbortController; ended: Promise<void> }>();
  readonly started: number[] = [];
  private fault: { error: unknown } | null = null;

  constructor(private readonly place: Workplace) {}

  get names(): string[] {
    return [...this.active.values()].map(({ name }) => name);
  }

  private start(state: State, run: Run, id: number): void {
    const { project, config, records, stopping } = this.place;
    const cancel = new AbortController();
    const name = runName(run);
    const tell = (text: string): void => this.place.tell(`${name}: ${text}`);
    if (!records.work(id)) tell(OPENINGS[run.kind]);
    const signal = AbortSignal.any([stopping, cancel.signal]);
    const ended = jobs()
      .then(({ execute }) => execute({ project, config, records, state, run, id, signal, tell }))
      .catch((error: unknown) => {
        if (!signal.aborted) this.fault ??= { error };
      })
      .finally(() => this.active.delete(id));
    this.started.push(id);
    this.active.set(id, { name, cancel, ended });
  }

  /** Starts the queued runs that are `wanted`, and stops the superseded. Returns whether the engine has news. */
  async follow(state: State, wanted: (run: Run) => boolean): Promise<boolean> {
    const { project, records, stopping } = this.place;
    if (this.fault) throw this.fault.error;
    let hasNews = false;
    for (const run of state.runs) {
      const { id } = run;
      if (id === null) continue;
      if (run.superseded) this.active.get(id)?.cancel.abort();
      if (this.active.has(id)) continue;
      const stage = records.get(id)?.stage ?? "ended";
      const done = stage === "ended" ? null : records.work(id);
      // Nobody is at work on it, so its process was killed, and nobody can say what its agent spent.
      const wasKilled = stage === "working" && !done && run.reservedUsd > 0;
      if (stage === "ended") hasNews = true;
      else if (wasKilled || run.superseded) {
        const savedCostUsd = done ? done.costUsd : 0;
        (await jobs()).abandon({ project, records, run, id }, wasKilled ? null : savedCostUsd);
        hasNews = true;
      } else if (wanted(run) && !stopping.aborted) {
        if (!done && run.reservedUsd > 0) this.place.beforeSpending();
        this.start(state, run, id);
      }
    }
    return hasNews;
  }

  /** Resolves when a run ends, or after `ms` at the latest. */
  async wait(ms: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise((resolve) => {
      timer = setTimeout(resolve, ms);
    });
    await Promise.race([timeout, ...[...this.active.values()].map(({ ended }) => ended)]);
    clearTimeout(timer);
  }

  /** Lets the runs finish, so that what was paid for is saved for the next command. */
  async drain(): Promise<void> {
    await Promise.all([...this.active.values()].map(({ ended }) => ended));
  }
}
