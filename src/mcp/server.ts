import { statSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import type { RequestHandlerExtra } from "@modelcontextprotocol/sdk/shared/protocol.js";
import type { CallToolResult, ServerNotification, ServerRequest } from "@modelcontextprotocol/sdk/types.js";
import * as z from "zod";
import { version } from "../../package.json";
import { STOP_SIGNALS } from "../system/signals.ts";
import { type Command, startCommand } from "./command.ts";
import { type Tool, tools } from "./tools.ts";

type Request = RequestHandlerExtra<ServerRequest, ServerNotification>;

const commonSchema = z.object({ directory: z.string().default("."), wait_seconds: z.number().optional() });
const ignore = (): void => undefined;

function resultOf(value: Record<string, unknown>): CallToolResult {
  return {
    content: [{ type: "text", text: JSON.stringify(value) }],
    structuredContent: value,
    isError: "error" in value,
  };
}

/** Runs tools as commands. A build takes longer than a client waits, so a call can leave one going and come back. */
class Calls {
  private readonly started = new Set<Command>();
  /** By folder and command line. */
  private readonly stillRunning = new Map<string, Command>();
  private readonly listeners = new Map<Command, (line: string) => void>();

  constructor(private readonly log: (line: string) => void) {}

  private start(args: string[], cwd: string): Command {
    const command = startCommand(args, cwd, (line) => {
      this.log(line);
      this.listeners.get(command)?.(line);
    });
    this.started.add(command);
    void command.ended.then(() => this.started.delete(command));
    return command;
  }

  async call(tool: Tool, input: unknown, { signal, _meta, sendNotification }: Request): Promise<CallToolResult> {
    const { directory, wait_seconds: seconds } = commonSchema.parse(input);
    const cwd = resolve(directory);
    if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) return resultOf({ error: `${cwd} is not a folder.` });
    const args = tool.command(input);
    const key = JSON.stringify([cwd, args]);
    const command = this.stillRunning.get(key) ?? this.start(args, cwd);
    this.stillRunning.delete(key);

    const progressToken = _meta?.progressToken;
    let progress = 0;
    this.listeners.set(command, (message) => {
      if (progressToken === undefined) return;
      const params = { progressToken, progress: ++progress, message };
      sendNotification({ method: "notifications/progress", params }).catch(ignore);
    });
    signal.addEventListener("abort", command.interrupt);
    const timeLimit = seconds === undefined ? [] : [sleep(seconds * 1000, null, { ref: false })];
    const outcome = await Promise.race([command.ended, ...timeLimit]);
    signal.removeEventListener("abort", command.interrupt);
    this.listeners.delete(command);
    if (outcome) return resultOf({ ...outcome.value, exitStatus: outcome.exitCode, progress: command.progress });
    this.stillRunning.set(key, command);
    return resultOf({ running: true, progress: command.progress });
  }

  /** Nothing goes on spending once the client has left. */
  async interruptAll(): Promise<void> {
    for (const command of this.started) command.interrupt();
    await Promise.all([...this.started].map(({ ended }) => ended));
  }
}

/** Resolves when the client has gone. */
export async function serveOnStdio(): Promise<void> {
  const server = new McpServer({ name: "briefwright", version }, { capabilities: { logging: {} } });
  const calls = new Calls((data) => void server.sendLoggingMessage({ level: "info", data }).catch(ignore));
  for (const [name, tool] of Object.entries(tools)) {
    const { description, annotations, input: inputSchema } = tool;
    server.registerTool(name, { description, annotations, inputSchema }, (input, request) =>
      calls.call(tool, input, request),
    );
  }
  const gone = new Promise((done) => {
    process.stdin.once("end", done);
    for (const signal of STOP_SIGNALS) process.once(signal, done);
  });
  process.once("exit", () => void calls.interruptAll());
  await server.connect(new StdioServerTransport());
  await gone;
  await calls.interruptAll();
  await server.close();
}
