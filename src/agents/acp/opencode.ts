import { randomUUID } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { commandLimitMs } from "../../catalog/roles.ts";
import type { Vendor } from "../../catalog/vendors.ts";
import { shellWord } from "../../system/process.ts";
import { type AgentRequest, mayWrite } from "../agent.ts";
import type { CliDriver, ReadyCli } from "../cli-adapter.ts";
import { type AgentContext, environmentOf } from "../execution.ts";
import { baseUrlOf } from "../keys.ts";
import { priceOf } from "../prices.ts";
import { runAcp } from "./run.ts";

const TURNED_OFF = ["AUTOUPDATE", "MODELS_FETCH", "DEFAULT_PLUGINS", "LSP_DOWNLOAD", "CLAUDE_CODE", "EXTERNAL_SKILLS"];
const FOLDERS = ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME"];

/** Its clients want the API's version in the base URL. */
const VERSION_PATHS: Partial<Record<Vendor, string>> = { anthropic: "/v1", google: "/v1beta" };

function settingsOf(request: AgentRequest<unknown>, { env }: AgentContext, { key, vendor, model }: ReadyCli): object {
  const allowedIf = (isAllowed: boolean | undefined): string => (isAllowed ? "allow" : "deny");
  const [writing, web] = [allowedIf(mayWrite(request.job)), allowedIf(request.web)];
  const { input, output, cacheRead, cacheWrite } = priceOf(model);
  const readable = (request.readable ?? []).map((folder) => [`${folder}/*`, "allow"]);
  const baseURL = baseUrlOf(vendor, env).replace(/\/$/, "") + (VERSION_PATHS[vendor] ?? "");
  // Naming the model makes it known without the catalogue, and has it priced as every other agent's is.
  const models = { [model]: { cost: { input, output, cache_read: cacheRead, cache_write: cacheWrite } } };
  return {
    model: `${vendor}/${model}`,
    // Without this list it may fall back on a free model of its own service.
    enabled_providers: [vendor],
    provider: { [vendor]: { options: { apiKey: key.value, baseURL }, models } },
    // A sub-agent's cost would be missing from the total.
    permission: {
      edit: writing,
      bash: writing,
      external_directory: { "*": writing, ...Object.fromEntries(readable) },
      webfetch: web,
      websearch: web,
      task: "deny",
    },
    agent: { title: { disable: true } },
    share: "disabled",
    snapshot: false,
    formatter: false,
    lsp: false,
    shell: "bash",
  };
}

/** Gives shell commands back the folders in which the repository's tools keep their settings and caches. */
function shellPrelude(before: Record<string, string>): string {
  const names = [...FOLDERS, "BASH_ENV"];
  const restored = names.flatMap((name) => (before[name] ? `export ${name}=${shellWord(before[name])}` : []));
  return [`unset OPENCODE_SERVER_PASSWORD ${names.join(" ")}`, ...restored].join("\n");
}

export const driveOpencode: CliDriver = async (request, context, cli) => {
  const { config, scratch } = context;
  const home = join(scratch, "XDG_CONFIG_HOME/opencode");
  // It installs its library for plugins from npm at every start, unless that seems to be done.
  await mkdir(join(home, "node_modules"), { recursive: true });
  const lock = { packages: { "": { dependencies: { "@opencode-ai/plugin": "*" } } } };
  await writeFile(join(home, "package-lock.json"), JSON.stringify(lock));
  await writeFile(join(home, "opencode.json"), JSON.stringify(settingsOf(request, context, cli)), { mode: 0o600 });
  await writeFile(join(scratch, "prelude.sh"), shellPrelude(environmentOf(request, context)));
  const turnedOff = config.agent_settings && mayWrite(request.job) ? TURNED_OFF : [...TURNED_OFF, "PROJECT_CONFIG"];
  return runAcp(request, context, {
    program: cli.program,
    args: ["acp"],
    variables: {
      ...Object.fromEntries(turnedOff.map((name) => [`OPENCODE_DISABLE_${name}`, "1"])),
      ...Object.fromEntries(FOLDERS.map((name) => [name, join(scratch, name)])),
      BASH_ENV: join(scratch, "prelude.sh"),
      // It serves its own API on a loopback port, which any local process could otherwise use.
      OPENCODE_SERVER_PASSWORD: randomUUID(),
      OPENCODE_EXPERIMENTAL_BASH_DEFAULT_TIMEOUT_MS: String(commandLimitMs(config)),
    },
    keyName: cli.key.name,
  });
};
