import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { ChangedFile } from "../../change/change.ts";
import type { Config } from "../../documents/config.ts";
import { scriptsIn } from "../../documents/package-json.ts";
import { allowedEnvironment, type Environment } from "../../system/environment.ts";
import { changedFiles, commitChange, toChange } from "../../system/git-change.ts";
import { runShell } from "../../system/process.ts";
import { endStrays, TRACKING_VARIABLE } from "../../system/strays.ts";
import { withTempDir } from "../../system/temp.ts";
import { redactSecrets } from "../guard/secrets.ts";
import { textOf } from "../source/lines.ts";
import { callsOf } from "./calls.ts";
import { borrowObjects, freshCheckout, gitFolderOf, rewrittenSince, xmlWrittenSince } from "./checkout.ts";
import { deservesRepeat, failAlike, MOST_TEST_REPEATS, settled } from "./flakes.ts";
import { faultOf, type Outcome } from "./outcome.ts";
import { understand } from "./understand.ts";

export interface WorkspaceSetting {
  repo: string;
  config: Config;
  env: Environment;
  signal?: AbortSignal;
}

export interface RunOptions {
  timeoutMs?: number;
  env?: Record<string, string>;
}

/** These make runners name each test, and keep Python from reusing code compiled from other text. */
const RUNNER_SETTINGS = { PYTEST_ADDOPTS: "-rfEp", GOFLAGS: "-v", PYTHONDONTWRITEBYTECODE: "1" };

/** Runs the repository's commands in a clean copy of a commit. There is one copy, made anew for each commit. */
export class Workspace {
  /** Test files whose declared tests are compared with what node:test reports. */
  watched: string[] = [];
  private shown: string | null = null;
  private readonly setups = new Map<string, Outcome[]>();
  private readonly repeaters = new WeakMap<Outcome, () => Promise<Outcome>>();
  private readonly repeated = new WeakSet<Outcome>();
  private readonly outcomes = new Map<string, Outcome>();
  private readonly id = randomUUID();
  private readonly dir: string;
  private readonly store: string;
  private readonly temp: string;

  private constructor(
    private readonly setting: WorkspaceSetting,
    scratch: string,
  ) {
    [this.dir, this.store, this.temp] = [join(scratch, "copy"), join(scratch, "store"), join(scratch, "tmp")];
  }

  static use<T>(setting: WorkspaceSetting, use: (workspace: Workspace) => Promise<T>): Promise<T> {
    return withTempDir(async (scratch) => {
      const workspace = new Workspace(setting, scratch);
      await borrowObjects(await gitFolderOf(setting.repo), workspace.store);
      return use(workspace).finally(() => endStrays(workspace.id));
    });
  }

  private read(path: string): string | null {
    try {
      const file = resolve(this.dir, path);
      return file.startsWith(`${this.dir}/`) ? textOf(readFileSync(file)) : null;
    } catch {
      return null;
    }
  }

  private async execute(command: string, options: RunOptions = {}): Promise<Outcome> {
    const { config, env, signal } = this.setting;
    const trackingId = `${this.id}/${randomUUID()}`;
    const ours = { TMPDIR: this.temp, [TRACKING_VARIABLE]: trackingId, ...options.env };
    const start = Date.now();
    const ended = await runShell(command, {
      cwd: this.dir,
      env: { ...RUNNER_SETTINGS, ...allowedEnvironment(env, config.command_env), ...ours },
      timeoutMs: options.timeoutMs ?? config.timeouts.command_minutes * 60_000,
      signal,
    });
    const milliseconds = Date.now() - start;
    if (ended.ending !== "exited") endStrays(trackingId);
    const relative = stripVTControlCharacters(ended.output).replaceAll(`file://${this.dir}/`, "");
    const secrets = config.command_env.flatMap((name) => env[name] ?? []);
    const plain = relative.replaceAll(`${this.dir}/`, "").replaceAll(this.dir, ".");
    const run = { command, output: plain, read: (path: string) => this.read(path), watched: this.watched };
    const printed = understand({ ...run, reports: [] });
    const meaning = printed.results ? printed : understand({ ...run, reports: await xmlWrittenSince(this.dir, start) });
    const output = await redactSecrets(plain, secrets);
    const calls = callsOf(command, scriptsIn(this.read("package.json") ?? ""));
    const programs = calls.map(({ program }) => program).filter((name) => !/^(npm|pnpm|yarn)$/.test(name));
    const isIdle = programs.length > 0 && programs.every((name) => /^(echo|printf|true|exit|:)$/.test(name));
    const rewritten = await rewrittenSince(this.dir, start);
    return {
      command,
      ending: ended.ending,
      exitCode: ended.exitCode,
      output,
      milliseconds,
      isIdle,
      rewritten,
      ...meaning,
    };
  }

  private async show(commit: string): Promise<void> {
    if (this.shown === commit) return;
    if (this.shown) endStrays(this.id);
    await freshCheckout(this.store, commit, this.dir);
    await rm(this.temp, { recursive: true, force: true, maxRetries: 3 });
    await mkdir(this.temp);
    this.shown = commit;
    const outcomes: Outcome[] = [];
    this.setups.set(commit, outcomes);
    for (const command of this.setting.config.setup) {
      outcomes.push(await this.execute(command));
      if (outcomes.at(-1)?.exitCode !== 0) return;
    }
  }

  /** The setup commands' outcomes at this commit, up to the first that fails. */
  async setUp(commit: string): Promise<Outcome[]> {
    if (!this.setups.has(commit)) await this.show(commit);
    return this.setups.get(commit) ?? [];
  }

  /** The setup command that fails at this commit, if any. */
  async setupFailure(commit: string): Promise<Outcome | null> {
    return (await this.setUp(commit)).find(({ exitCode }) => exitCode !== 0) ?? null;
  }

  private async repeatable(execute: () => Promise<Outcome>): Promise<Outcome> {
    const outcome = await execute();
    this.repeaters.set(outcome, execute);
    return outcome;
  }

  runAgain(commit: string, command: string, options?: RunOptions): Promise<Outcome> {
    return this.repeatable(async () => {
      await this.show(commit);
      return this.execute(command, options);
    });
  }

  /** Runs a command once per commit, however many checks ask for it. */
  async run(commit: string, command: string, options?: RunOptions): Promise<Outcome> {
    const key = `${commit} ${command}`;
    const outcome = this.outcomes.get(key) ?? (await this.runAgain(commit, command, options));
    this.outcomes.set(key, outcome);
    return outcome;
  }

  /**
   * Whether a red outcome of this workspace is red again, in the same test where tests are named, when it is executed
   * once more on the same code, edits included. A flake does not repeat.
   */
  async failureRepeats(outcome: Outcome): Promise<boolean> {
    if (!faultOf(outcome)) return false;
    const repeat = this.repeaters.get(outcome);
    // A loop that did not end would cost its whole time limit again.
    if (!repeat || outcome.ending !== "exited") return true;
    return failAlike([outcome, await repeat()]);
  }

  /** As `run`, but a red execution is repeated, and only what fails every time stays failed. */
  async runSteady(commit: string, command: string, options?: RunOptions): Promise<Outcome> {
    const first = await this.run(commit, command, options);
    if (this.repeated.has(first) || !deservesRepeat(first)) return first;
    const repeats: Outcome[] = [];
    let outcome = first;
    while (faultOf(outcome) && repeats.length < (first.runsTests ? MOST_TEST_REPEATS : 1)) {
      repeats.push(await this.runAgain(commit, command, options));
      outcome = settled(first, repeats);
    }
    this.repeated.add(outcome);
    this.outcomes.set(`${commit} ${command}`, outcome);
    return outcome;
  }

  /** Runs a command with some files' text replaced, without setting up again. */
  runEdited(commit: string, edits: Map<string, string>, command: string, options: RunOptions): Promise<Outcome> {
    return this.repeatable(() => this.executeEdited(commit, edits, command, options));
  }

  private async executeEdited(
    commit: string,
    edits: Map<string, string>,
    command: string,
    options: RunOptions,
  ): Promise<Outcome> {
    await this.show(commit);
    const originals = new Map<string, Buffer>();
    try {
      for (const [path, text] of edits) {
        originals.set(path, await readFile(join(this.dir, path)));
        await writeFile(join(this.dir, path), text);
      }
      return await this.execute(command, options);
    } finally {
      for (const [path, bytes] of originals) await writeFile(join(this.dir, path), bytes);
    }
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
