import { hideKeys } from "../agents/keys.ts";
import type { Config } from "../documents/config.ts";
import type { State } from "../engine/state.ts";
import type { Host } from "../host/host.ts";
import { reconcile } from "../host/reconcile.ts";
import { UsageError } from "../system/exit.ts";
import { withoutComments } from "../text/visible-text.ts";
import { agentBilling, type Billing, interviewBilling } from "./billing.ts";
import { localHost } from "./host.ts";
import type { Invocation } from "./invocation.ts";
import { liveDriver, releaseFeature, takeFeature } from "./lock.ts";
import type { Project } from "./project.ts";
import { RunRecords } from "./run-records.ts";
import { Runner } from "./runner.ts";
import { NOTHING, type Scope } from "./scope.ts";
import { changeState, readStored } from "./store.ts";
import { progressLines, ticker } from "./terminal/progress.ts";
import type { Terminal } from "./terminal/terminal.ts";
import { Voice } from "./terminal/voice.ts";
import { ThreadStore } from "./thread.ts";

const POLL_MS = 200;

/** A secret that a person pastes must not travel on into the state, the documents or a prompt. */
export async function fitToKeep(text: string): Promise<string> {
  const { redactSecrets } = await import("../proof/guard/secrets.ts");
  return redactSecrets(hideKeys(withoutComments(text), process.env));
}

/** One command's dealings with one feature: it posts what the person says, wakes the engine and carries out its runs. */
export class Session {
  readonly project: Project;
  readonly terminal: Terminal;
  readonly flags: string;
  readonly threads: ThreadStore;
  readonly voice: Voice;
  readonly billed = new Map<string, Billing>();
  private readonly config: Config;
  private readonly records: RunRecords;
  private readonly host: Host;
  private readonly runner: Runner;
  private readonly startedAt = Date.now();
  private scope = NOTHING;

  constructor(
    { project, config, terminal, flags }: Invocation,
    readonly issue: number,
  ) {
    this.project = project;
    this.config = config;
    this.terminal = terminal;
    this.flags = flags;
    const { stopping } = terminal;
    this.threads = new ThreadStore(project, issue);
    this.records = new RunRecords(project, issue);
    this.voice = new Voice(terminal, this.threads, () => ({ project, flags, state: this.state }));
    this.host = localHost({
      project,
      config,
      flags,
      person: process.env.USER || process.env.LOGNAME || "you",
      onlyTasks: (state) => (state.issue === issue && !stopping.aborted ? this.scope.tasks(state) : []),
      createModel: async () => {
        const billing = interviewBilling(config, process.env);
        if (!billing) return null;
        this.announce(billing);
        return (await import("../agents/create-model.ts")).createModel(config, process.env);
      },
    });
    const tell = (text: string): void => terminal.note(text);
    const beforeSpending = (): void => this.announce();
    this.runner = new Runner({ project, config, records: this.records, stopping, tell, beforeSpending });
  }

  get state(): State {
    return readStored(this.project, this.issue).state;
  }

  /** Of those that this command carried out. */
  get failedRuns(): number {
    return this.runner.started.filter((id) => this.records.get(id)?.outcome === "failed").length;
  }

  /** Says once who pays. */
  announce(billing = agentBilling(this.config, process.env)): void {
    if (!billing.ready) throw new UsageError(billing.notice);
    if (!this.billed.has(billing.notice)) this.terminal.note(billing.notice);
    this.billed.set(billing.notice, billing);
  }

  /** Returns the comment's id. */
  post(body: string): number {
    return this.threads.change(({ comments }) => comments.push({ body }));
  }

  /** Runs `use` as the only process that works on the feature. */
  async hold<T>(use: () => Promise<T>): Promise<T> {
    if (!takeFeature(this.threads)) {
      throw new UsageError(
        `Process ${liveDriver(this.threads.read())} is working on feature ${this.issue}. "briefwright status" shows its progress, and "briefwright run ${this.issue} cancel" stops it.`,
      );
    }
    try {
      // Whoever held the lease has ended, so there is no need to wait for it to run out.
      if (this.state.lease) changeState(this.project, this.issue, (state) => ({ ...state, lease: null }));
      return await use();
    } finally {
      await this.runner.drain();
      this.records.prune(this.state);
      releaseFeature(this.threads);
    }
  }

  private async wake(): Promise<State> {
    const before = this.state;
    await reconcile(this.host, this.issue).catch(async (error: unknown) => {
      // Ctrl-C also ends whichever git was running. The signal may reach us just after that.
      await this.runner.wait(50);
      if (this.terminal.stopping.aborted) return reconcile(this.host, this.issue);
      if (this.runner.names.length > 0) this.terminal.note(`Stopping once the runs have finished: ${String(error)}`);
      throw error;
    });
    const state = this.state;
    for (const line of progressLines(before, state)) this.terminal.note(line);
    return state;
  }

  /** Lets the engine do all it can within `scope`, until it needs a person or has finished. */
  async settle(scope: Scope, { isQuiet = false } = {}): Promise<State> {
    this.scope = scope;
    // Other terminals post at any time.
    const lastPosted = (): number => this.threads.read().comments.findLastIndex(({ effect }) => !effect);
    for (;;) {
      const read = lastPosted();
      const state = await this.wake();
      if (!isQuiet) this.voice.showNew();
      const hasNews = async (): Promise<boolean> =>
        (await this.runner.follow(state, (run) => scope.runs(run, state))) || lastPosted() !== read;
      while (!(await hasNews())) {
        if (this.runner.names.length === 0) return state;
        this.terminal.tick(ticker(state, this.runner.names, Date.now() - this.startedAt));
        await this.runner.wait(POLL_MS);
      }
    }
  }
}
