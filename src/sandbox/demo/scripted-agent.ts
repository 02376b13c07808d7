import { once } from "node:events";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { json } from "node:stream/consumers";
import * as z from "zod";

// A stand-in for a coding agent. No model is involved: a function decides what each process writes and answers.
// The product starts it like any other `agent: { command }`.

const callSchema = z.object({
  job: z.string(),
  prompt: z.string(),
  cwd: z.string(),
  env: z.record(z.string(), z.string()),
});

export interface AgentCall extends z.infer<typeof callSchema> {
  /** The id in the prompt's heading, for a task job. */
  task: string | null;
  /** The task that is examined or reviewed. Null for the review of a whole feature. */
  judged: string | null;
}

export interface AgentReply {
  /** By path. Null deletes. */
  files?: Record<string, string | Buffer | null>;
  result?: object;
}

export type Script = (call: AgentCall) => AgentReply | Promise<AgentReply>;

export interface ScriptedAgent {
  command: string[];
  calls: AgentCall[];
  close: () => void;
}

/** The agent's process: it hands its prompt to the script over loopback, and writes down the answer. */
const RELAY = [
  "const fs = require('fs'), { env } = process;",
  "const call = { job: env.BRIEFWRIGHT_JOB, prompt: fs.readFileSync(0, 'utf8'), cwd: process.cwd(), env };",
  "const keep = (reply) => reply.pipe(fs.createWriteStream(env.BRIEFWRIGHT_RESULT));",
  "require('http').request(process.argv[1], { method: 'POST', agent: false }, keep).end(JSON.stringify(call));",
].join(" ");

async function applyFiles(cwd: string, files: AgentReply["files"] = {}): Promise<void> {
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(join(cwd, path)), { recursive: true });
    await (content === null ? rm(join(cwd, path)) : writeFile(join(cwd, path), content));
  }
}

export async function startScriptedAgent(script: Script): Promise<ScriptedAgent> {
  const calls: AgentCall[] = [];
  const secretPath = `/${crypto.randomUUID()}`;
  async function answer(body: unknown): Promise<object> {
    const given = callSchema.parse(body);
    const idAfter = (heading: RegExp): string | null => heading.exec(given.prompt)?.[1] ?? null;
    const call = { ...given, task: idAfter(/^# Task (\S+):/m), judged: idAfter(/^# The task, (\S+):/m) };
    calls.push(call);
    const { files, result } = await script(call);
    await applyFiles(call.cwd, files);
    return { cost_usd: 0.1, ...result };
  }
  const server = createServer((request, response) => {
    if (request.url !== secretPath) response.writeHead(404).end();
    else {
      void json(request)
        .then(answer)
        .catch((error: unknown) => ({ error: { cause: "crashed", message: String(error) } }))
        .then((reply) => response.end(JSON.stringify(reply)));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${secretPath}`;
  return { command: [process.execPath, "-e", RELAY, url], calls, close: () => server.close().closeAllConnections() };
}

/** The acceptance criteria in a prompt that holds the brief. */
export function criteriaIn(prompt: string): { id: string; text: string }[] {
  return [...prompt.matchAll(/^- \[.\] (AC\d+): (.*)$/gm)].map(([, id = "", text = ""]) => ({ id, text }));
}
