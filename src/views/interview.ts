import { briefHeadings } from "../documents/brief.ts";
import type { Response, Step } from "../interview/advance.ts";
import { dimensionName, type Phrases } from "../interview/phrases.ts";
import type { Question } from "../interview/state.ts";
import { inline } from "../text/escape.ts";
import { paragraphs } from "../text/layout.ts";
import { slashCommand } from "./github-words.ts";

type Spoken = Extract<Step, { kind: "ask" | "stuck" }>;

const LETTERS = "abcdef";

function questionBlock({ text, options, recommended }: Question, number: number, phrases: Phrases): string {
  const lettered = options.map((option, index) => {
    const mark = index === recommended ? ` _(${inline(phrases.recommended)})_` : "";
    return `   - **${LETTERS[index]})** ${inline(option)}${mark}`;
  });
  return [`${number}. ${inline(text)}`, ...lettered].join("\n");
}

function scoreLine(step: Spoken): string {
  const { score, threshold, riskLimit, unclear, phrases } = step;
  const target = inline(phrases.target);
  const names = unclear.map((dimension) => inline(dimensionName(dimension, phrases)));
  // Rounded up, so that a score which misses the target never looks equal to it.
  const ambiguity = (Math.ceil(score.ambiguity * 100 - 1e-6) / 100).toFixed(2);
  return [
    step.kind === "ask" && `${inline(phrases.round)} ${step.round}/${step.maxRounds}`,
    `${inline(phrases.ambiguity)} **${ambiguity}** (${target} ≤ ${threshold})`,
    riskLimit !== null && `${inline(phrases.risk)} **${score.risk.toFixed(2)}** (${target} < ${riskLimit})`,
    names.length > 0 && `${inline(phrases.unclear)}: ${names.join("; ")}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function howToReply(step: Spoken, skipCommand: string): string {
  const { phrases } = step;
  const skip = `${inline(phrases.skip)} ${skipCommand}`;
  if (step.kind === "stuck") return `${inline(phrases.reply_when_stuck)} ${skip}`;
  const example = step.questions.map(({ options, recommended }, index) =>
    options.length > 0 ? `${index + 1}${LETTERS[recommended]}` : `${index + 1}: …`,
  );
  return `${inline(phrases.reply)} \`${example.join(" ")}\`. ${skip}`;
}

function explanation({ number, question: { label, place, options, recommended } }: Response["open"][number]): string {
  const part = briefHeadings[place];
  const advice = options[recommended]
    ? ` If in doubt, take \`${number}${LETTERS[recommended]}\`: ${inline(options[recommended])}`
    : "";
  return `- **Question ${number}** (${inline(label)}) fills in the brief's ${part}.${advice}`;
}

/** The response to a reply that leaves the round open. The questions keep their numbers. */
export function responseMessage({ to, text, open }: Response, command: (words: string) => string): string {
  const numbers = open.map(({ number }) => number);
  const stillOpen = `Still to answer, under the same numbers: ${numbers.join(", ")}. ${command("skip")} goes on with assumptions.`;
  if (to === "cancel") return `I took that as no answer. To stop this work, use ${command("cancel")}. ${stillOpen}`;
  if (text) return paragraphs(inline(text), stillOpen);
  if (to === "unplaced") {
    const example = `\`${numbers[0]}: …\``;
    return `Which question does that answer? Please put its number first, as in ${example}. ${stillOpen}`;
  }
  return paragraphs(
    "Without a model I cannot answer that, but I can say what each question is for. “You decide” is an answer too.",
    open.map(explanation).join("\n"),
    stillOpen,
  );
}

/** The comment that asks a round of questions, or says what is still open. */
export function interviewMessage(
  step: Spoken,
  { notice, skipCommand = slashCommand("skip") }: { notice: string | null; skipCommand?: string },
): string {
  const { phrases } = step;
  const points =
    step.kind === "ask"
      ? step.questions.map((question, index) => questionBlock(question, index + 1, phrases))
      : step.open.map((text, index) => `${index + 1}. ${inline(text)}`);
  return paragraphs(
    inline(step.kind === "ask" ? phrases.opening : phrases.stuck),
    ...points,
    howToReply(step, skipCommand),
    scoreLine(step),
    notice && `<sub>${inline(notice)}</sub>`,
  );
}
