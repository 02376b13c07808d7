import type { ThreadStore } from "../thread.ts";
import { renderMarkdown } from "./markdown.ts";
import type { Terminal } from "./terminal.ts";
import { type Subject, terminalWords } from "./words.ts";

/** Shows one feature's comments in a terminal, each at most once. */
export class Voice {
  private readonly shown = new Set<number>();

  constructor(
    private readonly terminal: Terminal,
    private readonly threads: ThreadStore,
    private readonly subject: () => Omit<Subject, "thread">,
  ) {}

  command(words: string): string {
    return terminalWords({ ...this.subject(), thread: this.threads.read() }).command(words);
  }

  render(markdown: string): string {
    return renderMarkdown(markdown, this.terminal.look);
  }

  /** The bot's comments that `matches` picks. */
  show(matches: (body: string, id: number) => boolean): void {
    for (const [index, { body, effect }] of this.threads.read().comments.entries()) {
      if (!effect || body === "" || this.shown.has(index) || !matches(body, index + 1)) continue;
      this.shown.add(index);
      this.terminal.say(this.render(body));
    }
  }

  /** What no terminal has shown yet. A problem is left out when it is only that the person stopped a run. */
  showNew({ withoutProblem = this.terminal.stopping.aborted } = {}): void {
    const { shown, comments } = this.threads.read();
    const problem = withoutProblem ? this.subject().state.problem : null;
    this.show(
      (body, id) => id > shown && id <= comments.length && !(typeof problem === "string" && body.includes(problem)),
    );
    this.threads.change((thread) => {
      thread.shown = comments.length;
    });
  }

  /** The latest comment that holds `text`, for someone who comes back to an open question. */
  repeat(text: string): void {
    const latest = this.threads.read().comments.findLastIndex(({ body, effect }) => effect && body.includes(text));
    this.show((_body, id) => id === latest + 1);
  }
}
