// A scripted stand-in for a model provider, on loopback. No model is involved: a test's function writes each reply.
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, resolve } from "node:path";
import { json } from "node:stream/consumers";

export interface Usage {
  input: number;
  output: number;
}

type Action =
  | { shell: string }
  /** The path is relative to the agent's directory. */
  | { write: { path: string; content: string } }
  /** A call of one vendor's own tool. */
  | { tool: { name: string; input: unknown } }
  | { result: unknown }
  | { text: string; stop?: "truncated" | "refused" };

export type Step =
  | (Action & { usage?: Usage })
  /** Without a body, the vendor's usual one for that status. */
  | { error: { status: number; body?: unknown; headers?: Record<string, string> } }
  | { hang: true };

export interface Conversation {
  /** All user text. */
  prompt: string;
  /** How many replies the model has already given in this conversation, so 0 at first. */
  turn: number;
  system: string;
  /** What each tool call so far returned. */
  toolOutputs: string[];
}

export interface RecordedRequest extends Conversation {
  path: string;
  headers: IncomingHttpHeaders;
  body: any;
}

export interface ScriptedModel {
  url: string;
  /** A made-up key and the base URL for each vendor, to spread into an environment. */
  env: {
    anthropic: { ANTHROPIC_API_KEY: string; ANTHROPIC_BASE_URL: string };
    openai: { OPENAI_API_KEY: string; OPENAI_BASE_URL: string };
  };
  requests: RecordedRequest[];
  close(): Promise<void>;
}

export const SCRIPTED_KEY = ["made", "up", "key", "0123456789"].join("-");
export const DEFAULT_USAGE: Usage = { input: 1000, output: 100 };

interface Wire {
  read(body: any): Conversation;
  reply(response: ServerResponse, action: Action, request: { id: string; body: any; usage: Usage }): void;
  errorBody(status: number): unknown;
}

function textOf(content: any): string {
  return typeof content === "string" ? content : (content ?? []).flatMap((part) => part.text ?? []).join("\n");
}

function textFrom(messages: any[], ...roles: string[]): string {
  return messages
    .filter((message) => roles.includes(message.role))
    .map((message) => textOf(message.content))
    .join("\n");
}

function sendJson(response: ServerResponse, body: unknown, status = 200, headers = {}): void {
  response.writeHead(status, { "content-type": "application/json", ...headers });
  response.end(typeof body === "string" ? body : JSON.stringify(body));
}

function sendEvents(response: ServerResponse, events: { type: string; [field: string]: unknown }[]): void {
  response.writeHead(200, { "content-type": "text/event-stream" });
  response.end(events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join(""));
}

function answerText(action: Action): string {
  if ("text" in action) return action.text;
  if ("result" in action) return JSON.stringify(action.result);
  throw new Error("This request offers no tools: script a result or a text.");
}

function claudeCall(action: Action, body: any): { name: string; input: unknown } | undefined {
  if ("tool" in action) return action.tool;
  if ("shell" in action) return { name: "Bash", input: { command: action.shell } };
  if ("write" in action) {
    const told = `${textOf(body.system)}\n${textFrom(body.messages, "user", "system")}`;
    const cwd = /working directory: (.+)/i.exec(told)?.[1];
    if (!cwd) throw new Error("The request does not name the agent's directory.");
    return { name: "Write", input: { file_path: resolve(cwd, action.write.path), content: action.write.content } };
  }
  const offered = body.tools?.some((tool) => tool.name === "StructuredOutput");
  return "result" in action && offered ? { name: "StructuredOutput", input: action.result } : undefined;
}

const ANTHROPIC_ERRORS = {
  400: ["invalid_request_error", "The request is not valid."],
  401: ["authentication_error", "invalid x-api-key"],
  403: ["permission_error", "This key may not use that resource."],
  404: ["not_found_error", "model: not found"],
  429: ["rate_limit_error", "This request would exceed the rate limit."],
  529: ["overloaded_error", "Overloaded"],
};

const messagesWire: Wire = {
  read: ({ messages, system }) => ({
    prompt: textFrom(messages, "user"),
    system: textOf(system),
    turn: messages.filter((message) => message.role === "assistant").length,
    toolOutputs: messages
      .flatMap((message) => message.content)
      .filter((block) => block.type === "tool_result")
      .map((block) => textOf(block.content)),
  }),
  reply(response, action, { id, body, usage }) {
    const call = claudeCall(action, body);
    const text = call ? "" : answerText(action);
    const early = "stop" in action && action.stop && { truncated: "max_tokens", refused: "refusal" }[action.stop];
    const stop_reason = early || (call ? "tool_use" : "end_turn");
    const block = call ? { type: "tool_use", id: `toolu_${id}`, ...call } : { type: "text", text };
    const message = { id: `msg_${id}`, type: "message", role: "assistant", model: body.model, stop_sequence: null };
    const counts = { input_tokens: usage.input, output_tokens: usage.output };
    if (!body.stream) return sendJson(response, { ...message, content: [block], stop_reason, usage: counts });
    const delta = call
      ? { type: "input_json_delta", partial_json: JSON.stringify(call.input) }
      : { type: "text_delta", text };
    sendEvents(response, [
      {
        type: "message_start",
        message: { ...message, content: [], stop_reason: null, usage: { ...counts, output_tokens: 1 } },
      },
      { type: "content_block_start", index: 0, content_block: { ...block, ...(call ? { input: {} } : { text: "" }) } },
      { type: "content_block_delta", index: 0, delta },
      { type: "content_block_stop", index: 0 },
      { type: "message_delta", delta: { stop_reason, stop_sequence: null }, usage: { output_tokens: usage.output } },
      { type: "message_stop" },
    ]);
  },
  errorBody(status) {
    const [type, message] = ANTHROPIC_ERRORS[status] ?? ["api_error", "Internal server error"];
    return { type: "error", error: { type, message } };
  },
};

const OPENAI_ERRORS = {
  400: ["invalid_request_error", null, "The request is not valid."],
  401: ["invalid_request_error", "invalid_api_key", `Incorrect API key provided: ${SCRIPTED_KEY}.`],
  403: ["invalid_request_error", null, "This key may not use that resource."],
  404: ["invalid_request_error", "model_not_found", "The model does not exist."],
  429: ["requests", "rate_limit_exceeded", "Rate limit reached."],
};

function openAiErrorBody(status: number): unknown {
  const [type, code, message] = OPENAI_ERRORS[status] ?? ["server_error", null, "The server had an error."];
  return { error: { message, type, param: null, code } };
}

const quote = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

function codexCall(action: Action): { name: string; input: unknown } | undefined {
  if ("tool" in action) return action.tool;
  // Codex hands control back after this long even if the command is still running.
  if ("shell" in action) return { name: "exec_command", input: { cmd: action.shell, yield_time_ms: 30_000 } };
  if (!("write" in action)) return undefined;
  const { path, content } = action.write;
  return codexCall({ shell: `mkdir -p ${quote(dirname(path))} && printf %s ${quote(content)} > ${quote(path)}` });
}

const responsesWire: Wire = {
  read: ({ input, instructions }) => ({
    prompt: textFrom(input, "user"),
    system: `${instructions ?? ""}\n${textFrom(input, "developer")}`,
    turn: input.filter((item) => item.type === "function_call" || item.role === "assistant").length,
    toolOutputs: input.filter((item) => item.type === "function_call_output").map((item) => textOf(item.output)),
  }),
  reply(response, action, { id, usage }) {
    const call = codexCall(action);
    const item = call
      ? { type: "function_call", call_id: `call_${id}`, name: call.name, arguments: JSON.stringify(call.input) }
      : { type: "message", role: "assistant", content: [{ type: "output_text", text: answerText(action) }] };
    const counts = { input_tokens: usage.input, output_tokens: usage.output, total_tokens: usage.input + usage.output };
    sendEvents(response, [
      { type: "response.created", response: { id: `resp_${id}` } },
      { type: "response.output_item.done", output_index: 0, item },
      { type: "response.completed", response: { id: `resp_${id}`, usage: counts } },
    ]);
  },
  errorBody: openAiErrorBody,
};

const chatWire: Wire = {
  read: ({ messages }) => ({
    prompt: textFrom(messages, "user"),
    system: textFrom(messages, "system"),
    turn: messages.filter((message) => message.role === "assistant").length,
    toolOutputs: [],
  }),
  reply(response, action, { id, body, usage }) {
    const stop = "stop" in action ? action.stop : undefined;
    const text = answerText(action);
    const message = {
      role: "assistant",
      ...(stop === "refused" ? { content: null, refusal: text } : { content: text }),
    };
    sendJson(response, {
      id: `chatcmpl-${id}`,
      object: "chat.completion",
      model: body.model,
      choices: [{ index: 0, message, finish_reason: stop === "truncated" ? "length" : "stop" }],
      usage: { prompt_tokens: usage.input, completion_tokens: usage.output, total_tokens: usage.input + usage.output },
    });
  },
  errorBody: openAiErrorBody,
};

const WIRES: Record<string, Wire> = {
  "/v1/messages": messagesWire,
  "/v1/responses": responsesWire,
  "/v1/chat/completions": chatWire,
};

/** An error thrown by the script becomes a 400 for the client, and is thrown again by `close`. */
export async function startScriptedModel(
  script: (conversation: Conversation) => Step | Promise<Step>,
): Promise<ScriptedModel> {
  const requests: RecordedRequest[] = [];
  const scriptErrors: unknown[] = [];

  async function answer(wire: Wire, response: ServerResponse, request: RecordedRequest): Promise<void> {
    const id = String(requests.push(request));
    const step = await script(request);
    if ("hang" in step) return;
    if (!("error" in step)) {
      return wire.reply(response, step, { id, body: request.body, usage: step.usage ?? DEFAULT_USAGE });
    }
    sendJson(response, step.error.body ?? wire.errorBody(step.error.status), step.error.status, step.error.headers);
  }

  const server = createServer((request, response) => {
    const path = request.url?.split("?")[0] ?? "";
    const wire = WIRES[path];
    if (!wire) return sendJson(response, { error: { message: `Nothing is scripted at ${path}.` } }, 404);
    json(request).then(
      (body) =>
        answer(wire, response, { path, headers: request.headers, body, ...wire.read(body) }).catch((error) => {
          scriptErrors.push(error);
          sendJson(response, { error: { message: `The script failed: ${error}` } }, 400);
        }),
      // The client was stopped while it was sending.
      () => response.destroy(),
    );
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url,
    requests,
    env: {
      anthropic: { ANTHROPIC_API_KEY: SCRIPTED_KEY, ANTHROPIC_BASE_URL: url },
      openai: { OPENAI_API_KEY: SCRIPTED_KEY, OPENAI_BASE_URL: `${url}/v1` },
    },
    async close() {
      server.closeAllConnections();
      await new Promise((closed) => server.close(closed));
      if (scriptErrors.length > 0) throw scriptErrors[0];
    },
  };
}
