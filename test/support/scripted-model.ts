// A scripted stand-in for a model provider, on loopback. No model is involved: a test's function writes each reply.
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { crc32 } from "node:zlib";
import { type ToolAction, type ToolCall, toolCall } from "./scripted-tools.ts";

export interface Usage {
  input: number;
  output: number;
}

type Action = ToolAction | { result: unknown } | { text: string; stop?: "truncated" | "refused" };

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
  /** From the body or the path, wherever the protocol has it. */
  model: string;
}

export interface ScriptedModel {
  url: string;
  /** A made-up key and the base URL for each vendor, to spread into an environment. */
  env: {
    anthropic: { ANTHROPIC_API_KEY: string; ANTHROPIC_BASE_URL: string };
    openai: { OPENAI_API_KEY: string; OPENAI_BASE_URL: string };
    google: { GEMINI_API_KEY: string; GOOGLE_GEMINI_BASE_URL: string };
    github: { COPILOT_PROVIDER_API_KEY: string; COPILOT_PROVIDER_BASE_URL: string };
  };
  requests: RecordedRequest[];
  close(): Promise<void>;
}

export const SCRIPTED_KEY = ["made", "up", "key", "0123456789"].join("-");
export const DEFAULT_USAGE: Usage = { input: 1000, output: 100 };

interface Wire {
  read(body: any): Conversation;
  reply(response: ServerResponse, action: Action, request: RecordedRequest & { id: string; usage: Usage }): void;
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

function sendData(response: ServerResponse, ...lines: string[]): void {
  response.writeHead(200, { "content-type": "text/event-stream" });
  response.end(lines.map((line) => `data: ${line}\n\n`).join(""));
}

function uint32(value: number): Buffer {
  return Buffer.from(value.toString(16).padStart(8, "0"), "hex");
}

/** AWS's binary event stream: each frame has two lengths, headers and a payload, and two checksums. */
function sendAwsEvents(response: ServerResponse, events: object[]): void {
  const fields = { ":event-type": "chunk", ":content-type": "application/json", ":message-type": "event" };
  const headers = Buffer.concat(
    Object.entries(fields).map(([name, value]) =>
      Buffer.from([name.length, ...Buffer.from(name), 7, 0, value.length, ...Buffer.from(value)]),
    ),
  );
  const withChecksum = (...parts: Buffer[]) => Buffer.concat([...parts, uint32(crc32(Buffer.concat(parts)))]);
  const frames = events.map((event) => {
    const payload = Buffer.from(JSON.stringify({ bytes: Buffer.from(JSON.stringify(event)).toString("base64") }));
    const prelude = withChecksum(uint32(16 + headers.length + payload.length), uint32(headers.length));
    return withChecksum(prelude, headers, payload);
  });
  response.writeHead(200, { "content-type": "application/vnd.amazon.eventstream" });
  response.end(Buffer.concat(frames));
}

function answerText(action: Action): string {
  if ("text" in action) return action.text;
  if ("result" in action) return JSON.stringify(action.result);
  throw new Error("This request offers no tools: script a result or a text.");
}

function messagesCall(action: Action, { body, headers, system, prompt }: RecordedRequest): ToolCall | undefined {
  const offered = body.tools?.some((tool) => tool.name === "StructuredOutput");
  if ("result" in action && offered) return { name: "StructuredOutput", input: action.result };
  const cli = headers["user-agent"]?.includes("opencode") ? "opencode" : "claude";
  return toolCall(cli, action, `${system}\n${prompt}\n${textFrom(body.messages, "system")}`);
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
  reply(response, action, request) {
    const { id, body, usage, path } = request;
    const model = request.model.replace(/^.*anthropic\./, "");
    const isAwsStream = path.endsWith("/invoke-with-response-stream");
    const call = messagesCall(action, request);
    const text = call ? "" : answerText(action);
    const early = "stop" in action && action.stop && { truncated: "max_tokens", refused: "refusal" }[action.stop];
    const stop_reason = early || (call ? "tool_use" : "end_turn");
    const block = call ? { type: "tool_use", id: `toolu_${id}`, ...call } : { type: "text", text };
    const message = { id: `msg_${id}`, type: "message", role: "assistant", model, stop_sequence: null };
    const counts = { input_tokens: usage.input, output_tokens: usage.output };
    if (!body.stream && !isAwsStream)
      return sendJson(response, { ...message, content: [block], stop_reason, usage: counts });
    const delta = call
      ? { type: "input_json_delta", partial_json: JSON.stringify(call.input) }
      : { type: "text_delta", text };
    (isAwsStream ? sendAwsEvents : sendEvents)(response, [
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

const responsesWire: Wire = {
  read: ({ input, instructions }) => ({
    prompt: textFrom(input, "user"),
    system: `${instructions ?? ""}\n${textFrom(input, "developer")}`,
    turn: input.filter((item) => item.type === "function_call" || item.role === "assistant").length,
    toolOutputs: input.filter((item) => item.type === "function_call_output").map((item) => textOf(item.output)),
  }),
  reply(response, action, { id, usage }) {
    const call = toolCall("codex", action, "");
    const item = call
      ? { type: "function_call", call_id: `call_${id}`, name: call.name, arguments: JSON.stringify(call.input) }
      : {
          type: "message",
          id: `msg_${id}`,
          role: "assistant",
          content: [{ type: "output_text", text: answerText(action) }],
        };
    const counts = { input_tokens: usage.input, output_tokens: usage.output, total_tokens: usage.input + usage.output };
    sendEvents(response, [
      { type: "response.created", response: { id: `resp_${id}` } },
      ...(call
        ? []
        : [
            { type: "response.output_item.added", output_index: 0, item: { ...item, content: [] } },
            { type: "response.output_text.delta", item_id: `msg_${id}`, delta: answerText(action) },
          ]),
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
    toolOutputs: messages.filter((message) => message.role === "tool").map((message) => textOf(message.content)),
  }),
  reply(response, action, { id, body, usage, system }) {
    const call = toolCall("copilot", action, system);
    const stop = "stop" in action ? action.stop : undefined;
    const called = call && { name: call.name, arguments: JSON.stringify(call.input) };
    const said = called
      ? { content: null, tool_calls: [{ index: 0, id: `call_${id}`, type: "function", function: called }] }
      : { content: null, [stop === "refused" ? "refusal" : "content"]: answerText(action) };
    const finish_reason = call ? "tool_calls" : stop === "truncated" ? "length" : "stop";
    const completion = {
      id: `chatcmpl-${id}`,
      object: body.stream ? "chat.completion.chunk" : "chat.completion",
      model: body.model,
      choices: [{ index: 0, [body.stream ? "delta" : "message"]: { role: "assistant", ...said }, finish_reason }],
      usage: { prompt_tokens: usage.input, completion_tokens: usage.output, total_tokens: usage.input + usage.output },
    };
    if (body.stream) sendData(response, JSON.stringify(completion), "[DONE]");
    else sendJson(response, completion);
  },
  errorBody: openAiErrorBody,
};

/** Google answers a wrong key with a 400. */
const GOOGLE_ERRORS = {
  400: ["INVALID_ARGUMENT", "API key not valid. Please pass a valid API key."],
  401: ["UNAUTHENTICATED", "The request has no valid credentials."],
  404: ["NOT_FOUND", "The model is not found."],
  429: ["RESOURCE_EXHAUSTED", "Too many requests."],
};

const geminiWire: Wire = {
  read: ({ contents, systemInstruction }) => ({
    prompt: textOf(contents.filter(({ role }) => role === "user").flatMap(({ parts }) => parts)),
    system: textOf(systemInstruction?.parts),
    turn: contents.filter(({ role }) => role === "model").length,
    toolOutputs: contents
      .flatMap(({ parts }) => parts)
      .flatMap(({ functionResponse }) => (functionResponse ? Object.values(functionResponse.response).join("\n") : [])),
  }),
  reply(response, action, { usage }) {
    const call = toolCall("gemini", action, "");
    const part = call ? { functionCall: { name: call.name, args: call.input } } : { text: answerText(action) };
    const candidates = [{ content: { role: "model", parts: [part] }, finishReason: "STOP" }];
    const usageMetadata = { promptTokenCount: usage.input, candidatesTokenCount: usage.output };
    sendData(response, JSON.stringify({ candidates, usageMetadata }));
  },
  errorBody(code) {
    const [status, message] = GOOGLE_ERRORS[code] ?? ["INTERNAL", "The server had an error."];
    return { error: { code, status, message } };
  },
};

/** Bedrock and Vertex carry Anthropic's messages, with the model in the path. Foundry only has a longer path. */
const WIRES: [RegExp, Wire][] = [
  [/^(\/anthropic)?\/v1\/messages$/, messagesWire],
  [/^\/model\/(?<model>[^/]+)\/invoke(-with-response-stream)?$/, messagesWire],
  [
    /^\/v1\/projects\/[^/]+\/locations\/[^/]+\/publishers\/anthropic\/models\/(?<model>[^/]+):(r|streamR)awPredict$/,
    messagesWire,
  ],
  [/^\/v1\/responses$/, responsesWire],
  [/^\/(v1|v1beta\/openai)\/chat\/completions$/, chatWire],
  [/^\/v1beta\/models\/(?<model>[^/]+):streamGenerateContent$/, geminiWire],
];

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
      return wire.reply(response, step, { ...request, id, usage: step.usage ?? DEFAULT_USAGE });
    }
    sendJson(response, step.error.body ?? wire.errorBody(step.error.status), step.error.status, step.error.headers);
  }

  const server = createServer((request, response) => {
    const path = request.url?.split("?")[0] ?? "";
    const [pattern, wire] = WIRES.find(([known]) => known.test(path)) ?? [];
    const inPath = decodeURIComponent(pattern?.exec(path)?.groups?.model ?? "");
    if (!wire) return sendJson(response, { error: { message: `Nothing is scripted at ${path}.` } }, 404);
    json(request).then(
      (body: any) =>
        answer(wire, response, {
          path,
          headers: request.headers,
          body,
          model: inPath || body.model,
          ...wire.read(body),
        }).catch((error) => {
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
      google: { GEMINI_API_KEY: SCRIPTED_KEY, GOOGLE_GEMINI_BASE_URL: url },
      github: { COPILOT_PROVIDER_API_KEY: SCRIPTED_KEY, COPILOT_PROVIDER_BASE_URL: `${url}/v1` },
    },
    async close() {
      server.closeAllConnections();
      await new Promise((closed) => server.close(closed));
      if (scriptErrors.length > 0) throw scriptErrors[0];
    },
  };
}
