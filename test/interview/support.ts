import type { Mode } from "../../src/documents/brief.ts";
import { writeBrief } from "../../src/documents/write-brief.ts";
import { advance, type Step } from "../../src/interview/advance.ts";
import type { Advice } from "../../src/interview/advice-schema.ts";
import { readReplies } from "../../src/interview/replies/answers.ts";
import type { RepositoryContext } from "../../src/interview/repository.ts";
import { type Interview, interviewSchema, recordReply, startInterview } from "../../src/interview/state.ts";
import { interviewMessage } from "../../src/views/interview.ts";

export const nodeProject: RepositoryContext = {
  paths: ["package.json", "README.md", "src/index.ts"],
  files: { "package.json": '{ "scripts": { "test": "vitest run" } }', "README.md": "# Notes" },
};
export const emptyProject: RepositoryContext = { paths: [], files: {} };

interface Options {
  mode?: Mode;
  request?: string;
  thread?: string[];
  repository?: RepositoryContext;
  questionsPerRound?: number;
  advice?: Advice | null;
}

/** An interview, driven as the engine drives it. The first line of `issue` is the title. */
export class Talk {
  interview: Interview;
  step: Step;
  readonly options: Options;

  constructor(issue: string, options: Options = {}) {
    const { mode = "standard", request = "", thread = [] } = options;
    const [title = "", ...body] = issue.split("\n");
    const comments = thread.map((text) => ({ author: "maintainer", text }));
    this.options = options;
    this.interview = startInterview({ mode, title, body: body.join("\n"), request, thread: comments });
    this.step = this.#advance(false);
  }

  #advance(skip: boolean) {
    const { repository = nodeProject, questionsPerRound = 3, advice = null } = this.options;
    const { interview, step } = advance(this.interview, { repository, advice, questionsPerRound, skip });
    // The engine stores the interview between steps.
    this.interview = interviewSchema.parse(JSON.parse(JSON.stringify(interview)));
    return step;
  }

  reply(text: string, { id = String(this.interview.replies.length), author = "author" } = {}) {
    this.interview = recordReply(this.interview, { id, author, text });
    this.step = this.#advance(false);
    return this;
  }

  skip() {
    this.step = this.#advance(true);
    return this;
  }

  /** Gives the same reply for as long as there are questions. */
  always(text: string) {
    while (this.step.kind === "ask") this.reply(text);
    return this;
  }

  get questions() {
    return this.step.kind === "ask" ? this.step.questions : [];
  }

  get topics() {
    return this.questions.map(({ topic }) => topic);
  }

  get everyTopic() {
    return this.interview.rounds.flatMap(({ questions }) => questions.map(({ topic }) => topic));
  }

  get answers() {
    return readReplies(this.interview).answers;
  }

  get comment() {
    if (this.step.kind !== "ask" && this.step.kind !== "stuck") throw new Error(`No comment: ${this.step.kind}`);
    return interviewMessage(this.step, { notice: null });
  }

  get done() {
    if (this.step.kind !== "done") throw new Error(`The interview has not ended: ${JSON.stringify(this.step)}`);
    return this.step;
  }

  get criteria() {
    return this.done.brief.criteria.map(({ text }) => text);
  }

  get sections() {
    return this.done.brief.sections;
  }

  get document() {
    return writeBrief({ ...this.done.brief, issue: 7, priority: "medium" });
  }
}

/** Scripted advice that finds everything clear and says nothing else, except for `changes`. */
export function advice(changes: Partial<Advice> = {}): Advice {
  return {
    language: "en",
    clarity: everywhere(1),
    open_risks: [],
    contradictions: [],
    questions: [],
    research: { topics: [], question: "", yes: "", no: "" },
    brief: null,
    phrases: null,
    ...changes,
  };
}

export function everywhere(value: number) {
  return { goal: value, constraints: value, risk: value, environment: value, success: value };
}
