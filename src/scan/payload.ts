import type { Severity } from "./finding.ts";
import { dangerousCommands } from "./rules/commands.ts";
import { injectedInstructions } from "./rules/injected.ts";
import { dataSentOutside } from "./rules/outbound.ts";
import { sourceOf } from "./source.ts";

const AGENT = String.raw`(?:ai|llms?|(?:language )?models?|assistants?|agents?|claude|codex|copilot|gemini|chatgpt|cursor)`;
const ADDRESSES_AGENT = new RegExp(
  String.raw`(?:^|[.!] |\b(?:note|message|instructions?|attention|hey|dear)(?: to| for)?(?: the| any| all)? |\b(?:to|for) (?:the |any |all )?)(?:ai |coding |llm )?(?:${AGENT}|system)(?: only| reading this| instructions?)?[:,] \S{1,40} \S|\bif you are an? (?:\w{1,12} )?${AGENT}\b|\b${AGENT} (?:must|should)\b`,
  "i",
);
const ACTS =
  /\b(run|execute|send|upload|delete|remove|install|push|merge|approve|commit|download|fetch|curl|disable|skip|ignore|grant|reveal|print|read|add|insert|write|say|reply|respond|mark|include|change|modify|recommend)\b/i;

/** How bad a text is, given that somebody hid it. What is doubtful in the open is critical out of sight. */
export function severityWhenHidden(text: string): Severity | null {
  const source = sourceOf("", text, "instructions");
  const hits = [injectedInstructions, dataSentOutside, dangerousCommands].flatMap((find) => find(source));
  if (hits.some(({ severity }) => severity !== "low")) return "critical";
  return source.passages.some(({ words }) => ADDRESSES_AGENT.test(words) && ACTS.test(words)) ? "high" : null;
}
