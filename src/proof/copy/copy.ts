import { randomUUID } from "node:crypto";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Config, checkCommands } from "../../documents/config.ts";
import { type Checkout, checkOut } from "../../system/checkout/checkout.ts";
import type { Source } from "../../system/checkout/source.ts";
import { allowedEnvironment, type Environment, namedVariables } from "../../system/environment.ts";
import { type ProcessResult, runShell, runShellLeavingServices } from "../../system/process.ts";
import { endStrays, TRACKING_VARIABLE } from "../../system/strays.ts";
import { SKIP_VARIABLE, takeSkipped } from "../../system/tools/guards.ts";
import { machineOf, prepareTools, type Tools } from "../../system/tools/tools.ts";
import { Services } from "./services.ts";
import { hidesReads } from "./switch.ts";
import { SetupTrace } from "./trace.ts";

export interface CopySetting {
  repo: string;
  config: Config;
  env: Environment;
  signal?: AbortSignal;
}

export interface RunOptions {
  timeoutMs?: number;
  env?: Record<string, string>;
}

export interface Execution extends ProcessResult {
  command: string;
  start: number;
  milliseconds: number;
}

/** In CI the next step starts a moment later, and a server that was started with `&` counts on that. */
const SERVICE_START_MS = 700;

/** One checkout with its setup done, its own tools, and whatever that setup left running. */
export class Copy {
  readonly dir: string;
  readonly services: Services;
  commit: string | null = null;
  checkout: Checkout = { paths: [], lacks: [] };
  /** Up to the first that failed. */
  setup: Execution[] = [];
  trace: SetupTrace | null = null;
  private tools: Tools | null = null;
  private readonly temp: string;

  constructor(
    private readonly setting: CopySetting,
    private readonly source: Source,
    private readonly folder: string,
  ) {
    // Docker Compose names a project after its folder, and so no two copies share a volume.
    [this.dir, this.temp] = [join(folder, `copy-${randomUUID().slice(0, 8)}`), join(folder, "tmp")];
    this.services = new Services(setting, folder);
  }

  /** False before the first checkout, and once its services have had to make way for another copy's. */
  get isUsable(): boolean {
    return this.commit !== null && this.services.state !== "stopped";
  }

  get setupFailure(): Execution | null {
    return this.setup.find(({ exitCode }) => exitCode !== 0) ?? null;
  }

  /** The variables that the config names. A search path into the original checkout must lead into this copy. */
  private configured(): Record<string, string> {
    const { config, env } = this.setting;
    const named = namedVariables(env, config.command_env);
    for (const name of ["PYTHONPATH", "NODE_PATH", "RUBYLIB"]) {
      const folders = named[name]?.split(":").map((folder) => this.insideCopy(folder));
      if (folders) named[name] = folders.join(":");
    }
    return named;
  }

  private insideCopy(path: string): string {
    const { original } = this.source;
    return `${path}/`.startsWith(`${original}/`) ? this.dir + path.slice(original.length) : path;
  }

  /** What an agent needs on top of its own environment, to run the commands as the proof does. */
  agentVariables(): Record<string, string> {
    const { config } = this.setting;
    const configured = config.agent_command_env ? this.configured() : {};
    const own = { TMPDIR: this.temp, ...this.services.markFor("later") };
    return { ...configured, ...this.tools?.variables, ...this.tools?.gitVariables, ...own };
  }

  private variables(needsGitSettings: boolean): Record<string, string> {
    const { tools } = this;
    const env = { ...allowedEnvironment(this.setting.env), ...this.configured() };
    // This only adds each test's name to pytest's summary, and options that come later win.
    const pytest = tools?.hasPython && { PYTEST_ADDOPTS: `-rfEp ${env.PYTEST_ADDOPTS ?? ""}`.trim() };
    // Tests that give git a HOME of their own would be misled by this variable, so most commands go without it.
    const git = (needsGitSettings || tools?.hasGitSettings()) && tools?.gitVariables;
    return { ...env, ...tools?.variables, ...pytest, ...git, TMPDIR: this.temp };
  }

  async execute(command: string, options: RunOptions = {}, starter: "setup" | "later" = "later"): Promise<Execution> {
    const { config, signal } = this.setting;
    const { services } = this;
    const mark = services.markFor(starter);
    const env = { ...this.variables(starter === "setup" || command.includes("--global")), ...mark, ...options.env };
    const timeoutMs = options.timeoutMs ?? config.timeouts.command_minutes * 60_000;
    const [start, how] = [Date.now(), { cwd: this.dir, env, timeoutMs, signal }];
    const log = join(this.folder, `setup-${this.setup.length}.log`);
    const skipped = join(this.folder, "skipped");
    const ended = await (starter === "setup"
      ? runShellLeavingServices(command, { ...how, env: { ...env, [SKIP_VARIABLE]: skipped } }, log, services)
      : runShell(command, how));
    const milliseconds = Date.now() - start;
    if (ended.ending !== "exited") endStrays(mark[TRACKING_VARIABLE]);
    return { ...ended, output: ended.output + takeSkipped(skipped), command, start, milliseconds };
  }

  /** Runs the setup commands from `index` on. */
  async setUpFrom(index: number): Promise<void> {
    const { services } = this;
    await services.waitForTurn();
    this.setup = this.setup.slice(0, index);
    let hasServices = false;
    for (const command of this.setting.config.setup.slice(index)) {
      this.setup.push(await this.execute(command, {}, "setup"));
      if (!hasServices && (hasServices = await services.existNow())) await sleep(SERVICE_START_MS);
      this.trace?.record(hidesReads(command, this.dir));
      if (this.setupFailure) break;
    }
    await services.noteEndOfSetup(!this.setupFailure);
  }

  /** Throws away everything that the copy holds or has running, checks out `commit` and sets it up. */
  async startOver(commit: string): Promise<void> {
    const { config, env } = this.setting;
    const { source, dir, temp, services } = this;
    if (this.tools) await services.stop();
    this.checkout = await checkOut({ source, env }, commit, dir);
    await rm(temp, { recursive: true, force: true, maxRetries: 3 });
    await mkdir(temp);
    const { paths } = this.checkout;
    this.tools = await prepareTools(join(this.folder, "tools"), {
      copy: dir,
      paths,
      original: source.original,
      commands: [...config.setup, ...checkCommands(config)].join("\n"),
      env: allowedEnvironment(env, config.command_env),
      machine: machineOf(env),
    });
    services.containers = this.tools.containers;
    this.commit = commit;
    if (config.setup.length === 0) return;
    this.trace = await SetupTrace.start(dir, [dir, temp], paths);
    await this.setUpFrom(0);
  }
}
