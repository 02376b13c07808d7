import { join, posix } from "node:path";
import sweepWorkflow from "../../templates/sweep.yml?raw";
import workflow from "../../templates/workflow.yml?raw";
import { readSettings } from "../app/settings.ts";
import { SWEEP_FILE, WORKFLOW_FILE } from "../engine/names.ts";
import { folderFiles } from "../setup/init/folder.ts";
import { contentOf, INSTALL_DIR } from "../setup/paths.ts";
import { allowedEnvironment } from "../system/environment.ts";
import { builtAction, packageRoot } from "../system/package.ts";
import { type Sandbox, type SandboxOptions, startSandbox } from "./sandbox.ts";

/** `app`: the app takes the events. `action`: the workflow alone. `app-token`: the workflow, with an app's token. */
export type Hosting = "app" | "action" | "app-token";

export interface Hosted {
  sandbox: Sandbox;
  /** Resolves when GitHub, the runner and the app have all come to rest. */
  settle: () => Promise<void>;
  sweep: () => Promise<void>;
  close: () => Promise<void>;
}

/** Jobs get a fresh HOME, so they are told where this machine keeps its toolchains and npm's cache. */
function toolchainEnvironment(needsNetwork: boolean): Record<string, string> {
  const { HOME, ...allowed } = allowedEnvironment(process.env);
  // Loading extra certificates slows the start of every Node process.
  if (!needsNetwork) delete allowed.NODE_EXTRA_CA_CERTS;
  const homes = HOME
    ? { npm_config_cache: join(HOME, ".npm"), RUSTUP_HOME: join(HOME, ".rustup"), PYENV_ROOT: join(HOME, ".pyenv") }
    : {};
  return { ...homes, ...allowed } as Record<string, string>;
}

async function hostApp(sandbox: Sandbox): Promise<Hosted> {
  const { startApp } = await import("../app/server.ts");
  const { createApp } = await import("../app/app.ts");
  const { id, privateKey, webhookSecret } = sandbox.app;
  const credentials = { APP_ID: String(id), PRIVATE_KEY: privateKey, WEBHOOK_SECRET: webhookSecret };
  const env = {
    ...sandbox.secrets,
    ...sandbox.vars,
    ...credentials,
    GITHUB_API_URL: sandbox.apiUrl,
    HOST: "127.0.0.1",
    PORT: "0",
    LOG_LEVEL: "fatal",
  };
  const settings = readSettings(env);
  if (!settings) throw new Error("The sandbox gave the app no credentials.");
  const app = await startApp(settings, env, createApp, (message) => console.error(`The app failed on ${message}`));
  sandbox.vars.BRIEFWRIGHT_EVENTS = "app";
  sandbox.app.setWebhookUrl(app.webhookUrl);
  async function settle(): Promise<void> {
    do await sandbox.idle();
    while (await app.idle());
  }
  return {
    sandbox,
    settle,
    sweep: () => app.sweep().then(settle),
    async close() {
      sandbox.app.setWebhookUrl(null);
      await app.stop();
      await sandbox.close();
    },
  };
}

/** A user's repository gets the Action packed, as from `init`, or its linters would judge our code. Others start faster. */
function installedAction({ source, runAction }: SandboxOptions): Pick<SandboxOptions, "files" | "copyDirs"> {
  if (source !== undefined && !runAction) {
    const texts = Object.entries(folderFiles(builtAction(), ""));
    return {
      files: Object.fromEntries(texts.map(([path, text]) => [path, contentOf(path, text)])),
    };
  }
  const part = runAction ? "action.yml" : "";
  return { copyDirs: { [posix.join(INSTALL_DIR, part)]: join(packageRoot(), "dist", "action", part) } };
}

/** A sandbox with Briefwright installed as a user would install it: the workflow template and the built Action. */
export async function startHosted(hosting: Hosting, options: SandboxOptions): Promise<Hosted> {
  const { files, copyDirs } = installedAction(options);
  const sandbox = await startSandbox({
    ...options,
    files: {
      [`.github/workflows/${WORKFLOW_FILE}`]: workflow,
      [`.github/workflows/${SWEEP_FILE}`]: sweepWorkflow,
      ...files,
      ...options.files,
    },
    copyDirs,
    runnerEnv: { ...toolchainEnvironment(options.source !== undefined), ...options.runnerEnv },
  });
  if (hosting === "app") return hostApp(sandbox);
  if (hosting === "app-token") {
    sandbox.vars.BRIEFWRIGHT_APP_ID = String(sandbox.app.id);
    sandbox.secrets.BRIEFWRIGHT_APP_KEY = sandbox.app.privateKey;
  }
  async function sweep(): Promise<void> {
    sandbox.fireSchedule();
    await sandbox.idle();
  }
  return { sandbox, settle: sandbox.idle, sweep, close: sandbox.close };
}
