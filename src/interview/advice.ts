import defaultTemplate from "../../templates/prompts/interview.md?raw";
import { fillTemplate } from "../text/template.ts";
import { clip, visibleText } from "../text/visible-text.ts";
import { assess } from "./assess.ts";
import { modes, roundSize } from "./modes.ts";
import { englishPhrases } from "./phrases.ts";
import { chooseQuestions } from "./questions/choose.ts";
import type { RepositoryContext } from "./repository.ts";
import { fitTexts, type Interview } from "./state.ts";
import { authorsWords, TEMPLATE_PATH } from "./text/template.ts";
import { understand } from "./understanding.ts";

export interface Named {
  name: string;
  text: string;
}

interface Extras {
  questionsPerRound: number;
  template?: string | undefined;
  sources?: Named[];
  attached?: Named[];
}

const MOST_CHARACTERS = {
  sources: 24_000,
  issue: 14_000,
  thread: 8000,
  files: 10_000,
  paths: 4000,
  questions: 10_000,
  replies: 16_000,
};

/** No text can close the fence, because it is longer than any run of backticks inside. */
export function fenced(title: string, parts: Named[], room: number): string {
  const filled = parts.filter(({ text }) => text.trim() !== "");
  const text = fitTexts(filled, room)
    .map(({ name, text }) => `[${clip(name, 80)}]\n${text}`)
    .join("\n\n")
    .replace(/`{10,}/g, "`".repeat(9));
  const fence = "`".repeat(10);
  return text ? `## ${title}\n\n${fence}data\n${text}\n${fence}` : "";
}

function transcript({ rounds }: Interview): Named[] {
  return rounds.flatMap(({ questions }, round) =>
    questions.map(({ topic, text, options, recommended }, index) => {
      const lettered = options.map(
        (option, at) => `${"abcdef"[at]}) ${option}${at === recommended ? " (recommended)" : ""}`,
      );
      return {
        name: `round ${round + 1}, question ${index + 1}, topic ${topic}`,
        text: [text, ...lettered].join("\n"),
      };
    }),
  );
}

/** The request to a model, which judges clarity, words the questions and drafts the brief. */
export function adviceRequest(
  interview: Interview,
  repository: RepositoryContext,
  { questionsPerRound, template = defaultTemplate, sources = [], attached = [] }: Extras,
): { system: string; prompt: string } {
  const { mode, title, body, request, thread, rounds, replies } = interview;
  const known = understand(interview, repository);
  const assessment = assess(known, null);
  const wanted = chooseQuestions({ known, assessment, advice: null, rounds });

  const system = fillTemplate(template, {
    mode,
    questions: String(roundSize(mode, questionsPerRound)),
    rounds_left: String(Math.max(0, modes[mode].rounds - rounds.length)),
    phrases: JSON.stringify(englishPhrases, null, 2),
  });
  const words = { title, body: authorsWords(body, repository.files), request };
  const issue = Object.entries(words).map(([name, text]) => ({ name, text }));
  const comments = thread.map(({ author, text }) => ({ name: author, text }));
  const answers = replies.map(({ author, round, text }) => ({ name: `${author}, after round ${round}`, text }));
  const files = Object.entries(repository.files)
    .filter(([name]) => !TEMPLATE_PATH.test(name))
    .map(([name, text]) => ({ name, text: visibleText(text) }));
  const shallowFirst = repository.paths.toSorted((one, other) => one.split("/").length - other.split("/").length);
  const open = wanted.slice(0, 10).map(({ topic, text }) => ({ name: `topic ${topic}`, text }));
  const prompt = [
    fenced("Repository paths", [{ name: "paths", text: shallowFirst.slice(0, 400).join("\n") }], MOST_CHARACTERS.paths),
    fenced("Repository files", files.slice(0, 12), MOST_CHARACTERS.files),
    fenced("Source that the issue may be about", sources, MOST_CHARACTERS.sources),
    fenced("Issue", issue, MOST_CHARACTERS.issue),
    fenced("Attached and linked", attached, MOST_CHARACTERS.thread),
    fenced("Earlier comments", comments, MOST_CHARACTERS.thread),
    fenced("Questions asked", transcript(interview), MOST_CHARACTERS.questions),
    fenced("Replies", answers, MOST_CHARACTERS.replies),
    known.awaited.length > 0 && `Questions ${known.awaited.join(", ")} of the last round are still open.`,
    fenced("What the rules would ask", open, MOST_CHARACTERS.paths),
  ];
  return { system, prompt: prompt.filter(Boolean).join("\n\n") };
}
