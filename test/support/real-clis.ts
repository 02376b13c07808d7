import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import * as z from "zod";
import type { AgentEvent, AgentRequest } from "../../src/agents/agent.ts";
import { createAgent } from "../../src/agents/create-agent.ts";
import { configSchema } from "../../src/documents/config.ts";
import { CLI_CACHE, CLI_FOLDER } from "./install-clis.ts";
import { type Conversation, type ScriptedModel, type Step, startScriptedModel } from "./scripted-model.ts";

const resultSchema = z.object({
  summary: z.string(),
  deviations: z.array(z.string()).default([]),
  question: z.string().optional(),
});

export const DONE = { result: { summary: "done" } };

export type Script = Step[] | ((conversation: Conversation) => Step);

export function writeFiles(root: string, files: Record<string, string>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

/** A real CLI in a small repository, with an empty home and a scripted model. A list of steps ends in `DONE`. */
export async function realAgent(config: object, script: Script, variables: (server: ScriptedModel) => object) {
  const server = await startScriptedModel(Array.isArray(script) ? ({ turn }) => script[turn] ?? DONE : script);
  const root = mkdtempSync(join(tmpdir(), "briefwright-test-"));
  onTestFinished(async () => {
    await server.close();
    rmSync(root, { recursive: true, force: true });
  });
  const [cwd, home] = [join(root, "tree"), join(root, "home")];
  writeFiles(root, { "tree/README.md": "A sample.\n", "home/.profile": "" });
  const env = {
    PATH: CLI_FOLDER + delimiter + process.env.PATH,
    HOME: home,
    RUNNER_TOOL_CACHE: CLI_CACHE,
    ...variables(server),
  };
  execFileSync("git", ["init", "-q"], { cwd, env });
  const start = createAgent(configSchema.parse({ agent_env: ["SERVICE_TOKEN"], ...config }), env);
  const events: AgentEvent[] = [];
  const request = { prompt: "Greet the world.", cwd, resultSchema, budgetUsd: 1, timeoutMs: 150_000 };
  return {
    root,
    cwd,
    requests: server.requests,
    run: (changes: Partial<AgentRequest<unknown>> = {}) =>
      start({ ...request, job: "task", onEvent: (event) => events.push(event), ...changes }),
    noted: (kind: AgentEvent["kind"]) => events.flatMap((event) => (event.kind === kind ? event.text : [])).join("\n"),
    toolOutput: () => server.requests.at(-1)?.toolOutputs.join("\n") ?? "",
    entries: () => readdirSync(cwd).sort(),
  };
}

export const HEARTBEAT = "for i in $(seq 600); do echo >> beats; sleep 0.1; done";

export const beats = (cwd: string) => readFileSync(join(cwd, "beats")).length;

export async function stillBeating(cwd: string) {
  const before = beats(cwd);
  await new Promise((resolve) => setTimeout(resolve, 500));
  return beats(cwd) > before;
}
