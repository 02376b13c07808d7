import { randomUUID } from "node:crypto";
import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { mayWrite } from "../agent.ts";
import type { CliDriver } from "../cli-adapter.ts";
import { cacheRoot } from "../install.ts";
import { pickVariables } from "../keys.ts";
import { runAcp } from "./run.ts";

const SWITCHES = `--acp --no-auto-update --disable-client-telemetry --disable-builtin-mcps --no-remote-export
  --no-ask-user`.split(/\s+/);
const READING = ["view", "grep", "rg", "glob"];
const WRITING = ["bash", "read_bash", "stop_bash", "list_bash", "create", "edit", "apply_patch"];

/**
 * Through this protocol it loads a repository's hooks unasked, and no setting stops that. So they are out of its
 * sight while it starts. Returns how to put them back.
 */
function hideHooks(tree: string): () => void {
  const hooks = join(tree, ".github/hooks");
  const aside = `${hooks}-${randomUUID()}`;
  if (existsSync(hooks)) renameSync(hooks, aside);
  return () => {
    if (existsSync(aside)) renameSync(aside, hooks);
  };
}

export const driveCopilot: CliDriver = async (request, context, { program, key, model }) => {
  const { config, env, scratch } = context;
  const writes = mayWrite(request.job);
  const usesSettings = config.agent_settings && writes;
  const tools = [...READING, ...(writes ? WRITING : []), ...(request.web ? ["web_fetch"] : [])];
  const ownServer = key.name === "COPILOT_PROVIDER_API_KEY" && {
    ...pickVariables(env, ["COPILOT_PROVIDER_BASE_URL"]),
    COPILOT_OFFLINE: "true",
  };
  return runAcp(request, context, {
    program,
    args: [...SWITCHES, `--model=${model}`, `--secret-env-vars=${key.name}`, `--available-tools=${tools.join(",")}`],
    variables: {
      [key.name]: key.value,
      ...ownServer,
      // This exact value makes it trust the repository.
      ...(usesSettings && { COPILOT_ALLOW_ALL: "true" }),
      COPILOT_HOME: join(scratch, "config"),
      // It unpacks 235 MB here when it first starts.
      COPILOT_CACHE_HOME: join(cacheRoot(env), "copilot-cache"),
    },
    prepareTree: usesSettings ? undefined : hideHooks,
    keyName: key.name,
    tokens: { model, covers: "session" },
    notice: /^(Info|Warning): /,
    errorMessage: /^Error: /,
  });
};
