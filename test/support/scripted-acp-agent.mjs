// A scripted agent of the Agent Client Protocol. Its argument is JSON: for each prompt, a list of steps.
import { execSync } from "node:child_process";
import { createInterface } from "node:readline";

const prompts = JSON.parse(process.argv[2]);
const send = (message) => console.log(JSON.stringify({ jsonrpc: "2.0", ...message }));
const update = (fields) => send({ method: "session/update", params: { sessionId: "s", update: fields } });
const say = (text) => update({ sessionUpdate: "agent_message_chunk", content: { type: "text", text } });
const options = ["allow_always", "allow_once", "reject_once"].map((kind) => ({ optionId: kind, kind }));

/** What the client has chosen or answered, which the step `report` gives as the result. */
const heard = [];
let onAnswer;

async function ask(method, params) {
  send({ id: "question", method, params });
  const { result, error } = await new Promise((resolve) => (onAnswer = resolve));
  heard.push(result?.outcome.optionId ?? error.code);
}

async function play(id, steps) {
  for (const step of steps) {
    if (step.say) say(step.say);
    if (step.report) say(JSON.stringify({ summary: heard.join(" ") }));
    if (step.shell) heard.push(execSync(step.shell, { encoding: "utf8" }).trim());
    if (step.cost) update({ sessionUpdate: "usage_update", used: 1, size: 2, cost: step.cost });
    for (let call = 0; call < step.calls; call++)
      update({ sessionUpdate: "tool_call", toolCallId: `${call}`, title: "A tool" });
    if (step.permission) await ask("session/request_permission", { toolCall: { kind: step.permission }, options });
    if (step.request) await ask(step.request, {});
    if (step.error) return send({ id, error: step.error });
    if (step.stop) return send({ id, result: { stopReason: step.stop } });
    if (step.exit) process.exit(step.exit);
    if (step.hang) return;
    if (step.untilStopped) await new Promise((resolve) => process.on("SIGTERM", resolve));
  }
  send({ id, result: { stopReason: "end_turn", usage: { inputTokens: 1000, outputTokens: 100 } } });
}

console.log("A greeting that is no JSON.");
createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, method, params, ...answer } = JSON.parse(line);
  if (method === "session/prompt") return void play(id, prompts.shift() ?? []);
  if (method === "session/set_config_option") heard.push(`${params.configId}=${params.value}`);
  if (method)
    send({ id, result: { protocolVersion: 1, sessionId: "s", configOptions: [{ id: "m", category: "model" }] } });
  else onAnswer(answer);
});
