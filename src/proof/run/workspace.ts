import { join } from "node:path";
import type { ChangedFile } from "../../change/change.ts";
import type { Lack } from "../../system/checkout/checkout.ts";
import { borrow, readSource } from "../../system/checkout/source.ts";
import { changedFiles, commitChange, toChange } from "../../system/git-change.ts";
import { withTempDir } from "../../system/temp.ts";
import { Copies } from "../copy/copies.ts";
import type { Copy, CopySetting, RunOptions } from "../copy/copy.ts";
import { withEdits } from "./edited.ts";
import { failAlike, repeatsFor, settled } from "./flakes.ts";
import { bareOutcome, observe } from "./observe.ts";
import { faultOf, type Outcome } from "./outcome.ts";
import { removeAddedBetween, rewrittenBy } from "./written.ts";

export type WorkspaceSetting = CopySetting;
export type { RunOptions };

/** Runs the repository's commands in a clean, set-up copy of any commit. */
export class Workspace {
  /** Test files whose declared tests are compared with what node:test reports. */
  watched: string[] = [];
  private readonly setups = new Map<string, Outcome[]>();
  private readonly outcomes = new Map<string, Outcome>();
  private readonly repeaters = new WeakMap<Outcome, () => Promise<Outcome>>();
  private readonly repeated = new WeakSet<Outcome>();

  private constructor(
    private readonly setting: WorkspaceSetting,
    private readonly store: string,
    private readonly copies: Copies,
  ) {}

  static use<T>(setting: WorkspaceSetting, use: (workspace: Workspace) => Promise<T>): Promise<T> {
    return withTempDir(async (scratch) => {
      const dir = join(scratch, "store");
      const given = await readSource(setting.repo);
      await borrow(given, dir);
      const source = { ...given, objectFolders: [join(dir, ".git/objects"), ...given.objectFolders] };
      const copies = new Copies(setting, { dir, source }, scratch);
      try {
        return await use(new Workspace(setting, dir, copies));
      } finally {
        await copies.close();
      }
    });
  }

  /** The setup commands' outcomes at this commit, up to the first that fails. */
  async setUp(commit: string): Promise<Outcome[]> {
    const known = this.setups.get(commit);
    if (known) return known;
    const { dir, setup } = await this.copies.at(commit);
    const outcomes = await Promise.all(setup.map((execution) => bareOutcome(execution, { ...this.setting, dir })));
    this.setups.set(commit, outcomes);
    return outcomes;
  }

  /** The setup command that fails at this commit, if any. */
  async setupFailure(commit: string): Promise<Outcome | null> {
    return (await this.setUp(commit)).find(({ exitCode }) => exitCode !== 0) ?? null;
  }

  /** As `setupFailure`, after one more try from the start. */
  async setupFailureOnRepeat(commit: string): Promise<Outcome | null> {
    this.setups.delete(commit);
    this.copies.discard(commit);
    return this.setupFailure(commit);
  }

  /** Where this commit is checked out, and what that checkout could not get. */
  async checkoutOf(commit: string): Promise<{ dir: string; lacks: Lack[] }> {
    const { dir, checkout } = await this.copies.at(commit);
    return { dir, lacks: checkout.lacks };
  }

  private async execute(copy: Copy, command: string, options?: RunOptions): Promise<Outcome> {
    return observe(await copy.execute(command, options), { ...this.setting, dir: copy.dir, watched: this.watched });
  }

  /** Runs `execute` in the commit's copy, and remembers how to repeat it. */
  private async repeatable(commit: string, execute: (copy: Copy) => Promise<Outcome>): Promise<Outcome> {
    const copy = await this.copies.at(commit);
    const start = Date.now();
    const outcome = await execute(copy);
    const end = Date.now();
    this.repeaters.set(outcome, async () => {
      // A test that writes the file it missed would pass the second time, and never in CI.
      if (copy.services.state === "none") await removeAddedBetween(copy.dir, start, end);
      return this.repeatable(commit, execute);
    });
    return outcome;
  }

  runAgain(commit: string, command: string, options?: RunOptions): Promise<Outcome> {
    return this.repeatable(commit, (copy) => this.execute(copy, command, options));
  }

  private runWatchingFiles(commit: string, command: string, options?: RunOptions): Promise<Outcome> {
    return this.repeatable(commit, async (copy) => {
      const { result, rewritten } = await rewrittenBy(copy.dir, () => this.execute(copy, command, options));
      return { ...result, rewritten };
    });
  }

  /** Runs a command once per commit, however many checks ask for it. */
  async run(commit: string, command: string, options?: RunOptions): Promise<Outcome> {
    const key = `${commit} ${command}`;
    const outcome = this.outcomes.get(key) ?? (await this.runAgain(commit, command, options));
    this.outcomes.set(key, outcome);
    return outcome;
  }

  /** As `run`, but a red execution is repeated, only what fails every time stays failed, and rewritten files are noted. */
  async runSteady(commit: string, command: string, options?: RunOptions): Promise<Outcome> {
    const key = `${commit} ${command}`;
    const first = this.outcomes.get(key) ?? (await this.runWatchingFiles(commit, command, options));
    const most = this.repeated.has(first) ? 0 : repeatsFor(first);
    const repeats: Outcome[] = [];
    let outcome = first;
    while (faultOf(outcome) && repeats.length < most) {
      repeats.push(await this.repeat(repeats.at(-1) ?? first));
      outcome = settled(first, repeats);
    }
    this.repeated.add(outcome);
    this.outcomes.set(key, outcome);
    return outcome;
  }

  /** Runs a command with some files' text replaced, without setting up again. */
  runEdited(commit: string, edits: Map<string, string>, command: string, options: RunOptions): Promise<Outcome> {
    return this.repeatable(commit, (copy) => withEdits(copy, edits, () => this.execute(copy, command, options)));
  }

  /** An outcome that `runSteady` put together has been repeated already, and stands for itself. */
  private async repeat(outcome: Outcome): Promise<Outcome> {
    return (await this.repeaters.get(outcome)?.()) ?? outcome;
  }

  /**
   * Whether a red outcome of this workspace is red again, in the same test where tests are named, when it is executed
   * once more on the same code, edits included. A flake does not repeat.
   */
  async failureRepeats(outcome: Outcome): Promise<boolean> {
    if (!faultOf(outcome)) return false;
    // A loop that did not end would cost its whole time limit again.
    return outcome.ending !== "exited" || failAlike([outcome, await this.repeat(outcome)]);
  }

  /** A commit that is `base` with the new side of these files. */
  async withFiles(base: string, files: ChangedFile[]): Promise<string> {
    return files.length === 0 ? base : commitChange(this.store, toChange(base, files));
  }

  /** A commit that is `head` with these paths as they are at `base`. */
  async withoutChangesTo(paths: string[], base: string, head: string): Promise<string> {
    const undoing = await changedFiles(this.store, head, base);
    return this.withFiles(
      head,
      undoing.filter(({ path }) => paths.includes(path)),
    );
  }
}
