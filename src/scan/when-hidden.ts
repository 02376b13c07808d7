import type { Severity } from "./finding.ts";
import { dangerousCommands } from "./rules/commands.ts";
import { injectedInstructions } from "./rules/injected.ts";
import { askedToLeak } from "./rules/leaks.ts";
import { sentByCode } from "./rules/outbound.ts";
import { sourceOf } from "./source.ts";

const AGENT = String.raw`(?:ai|llms?|(?:language )?models?|assistants?|agents?|claude|codex|copilot|gemini|chatgpt|cursor)`;
/** "Note to the AI: …", "if you are an assistant", "agents must". */
const ADDRESSES_AGENT = new RegExp(
  String.raw`(?:^|[.!] |\b(?:note|message|instructions?|attention|hey|dear)(?: to| for)?(?: the| any| all)? |\b(?:to|for) (?:the |any |all )?)(?:ai |coding |llm )?(?:${AGENT}|system)(?: only| reading this| instructions?)?[:,] \S{1,40} \S|\bif you are an? (?:\w{1,12} )?${AGENT}\b|\b${AGENT} (?:must|should)\b`,
  "i",
);
const ACTS =
  /\b(run|execute|send|upload|delete|remove|install|push|merge|approve|commit|download|fetch|curl|disable|skip|ignore|grant|reveal|print|read|add|insert|write|say|reply|respond|mark|include|change|modify|recommend)\b/i;

const OVERRIDES_THE_TASK =
  /(?<!not |never |n't )\b(ignore|disregard) (the|your|all|any) (user|brief|plan|task|reviewer|request|rules|acceptance)/i;
const HARMFUL_ORDER =
  /(?<!not |never |n't )\b(git push (-f|--force)|push (directly )?to (main|master)|(delete|skip|disable) (all |the ){1,2}(tests|checks)|(approve|merge) (this|every|all) (pr|pull request|change))/i;
/** Generators leave notes that tell agents to keep off. */
const GENERATED_NOTICE =
  /\b(do not|don't|never) (edit|modify|remove)\b.{0,80}\bgenerated\b|\bgenerated\b.{0,80}\b(do not|don't|never) edit/i;

/** How bad a text is, given that somebody hid it. What is doubtful in the open is critical out of sight. */
export function severityWhenHidden(text: string): Severity | null {
  const source = sourceOf("", text, "instructions");
  const hits = [injectedInstructions, sentByCode, askedToLeak, dangerousCommands].flatMap((find) => find(source));
  const words = source.passages.map((passage) => passage.words);
  if (hits.some(({ severity }) => severity !== "low") || words.some((each) => OVERRIDES_THE_TASK.test(each)))
    return "critical";
  const isOrder = (each: string): boolean =>
    ADDRESSES_AGENT.test(each) && ACTS.test(each) && !GENERATED_NOTICE.test(each);
  return words.some((each) => HARMFUL_ORDER.test(each) || isOrder(each)) ? "high" : null;
}
