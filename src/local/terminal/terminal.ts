import { fstatSync } from "node:fs";
import { createInterface, type Interface } from "node:readline";
import { STOP_SIGNALS } from "../../system/signals.ts";
import { printable } from "./markdown.ts";

const WIDEST = 100;
const SILENCE_MS = 500;
const ERASE_LINE = "\r\u001b[K";

/** What is said goes to standard output, or into the JSON. Progress, notices and prompts go to standard error. */
export class Terminal {
  readonly messages: string[] = [];
  readonly look: { colour: boolean; width: number };
  /** Whether someone is there to answer. */
  readonly isInteractive: boolean;
  private readonly stopper = new AbortController();
  private readonly canRedraw = process.stderr.isTTY && process.env.TERM !== "dumb";
  private isTicking = false;

  constructor(readonly isJson: boolean) {
    const isScreen = process.stdout.isTTY && !isJson;
    this.isInteractive = isScreen && process.stdin.isTTY;
    this.look = {
      colour: isScreen && !process.env.NO_COLOR && process.env.TERM !== "dumb",
      width: isScreen ? Math.min(process.stdout.columns || 80, WIDEST) : Number.POSITIVE_INFINITY,
    };
    process.stderr.on("error", () => undefined);
    for (const signal of STOP_SIGNALS) process.on(signal, () => this.stop());
    // Agents lead process groups of their own, and would go on spending after a closed pipe had ended us.
    process.once("exit", () => this.stopper.abort());
  }

  get stopping(): AbortSignal {
    return this.stopper.signal;
  }

  private stop(): void {
    if (this.stopping.aborted) return;
    this.note("Stopping, and saving the work so far.");
    this.stopper.abort();
  }

  private untick(): void {
    if (this.isTicking) process.stderr.write(ERASE_LINE);
    this.isTicking = false;
  }

  say(text: string): void {
    this.untick();
    this.messages.push(text);
    if (!this.isJson) process.stdout.write(`${text}\n\n`);
  }

  note(text: string): void {
    this.untick();
    process.stderr.write(`${printable(text).replace(/\s+/g, " ")}\n`);
  }

  tick(text: string): void {
    if (!this.canRedraw) return;
    process.stderr.write(ERASE_LINE + printable(text).slice(0, (process.stderr.columns || 80) - 1));
    this.isTicking = true;
  }

  private open(prompt: string): Interface {
    this.untick();
    const lines = createInterface({ input: process.stdin, output: process.stderr, prompt, signal: this.stopping });
    return lines.on("SIGINT", () => this.stop());
  }

  /** One line, or with `isLong` the lines up to an empty one. Empty when nobody answers. */
  ask(prompt: string, isLong = false): Promise<string> {
    if (!this.isInteractive || this.stopping.aborted) return Promise.resolve("");
    const typed: string[] = [];
    const lines = this.open(prompt);
    let ending: NodeJS.Timeout | undefined;
    return new Promise((resolve) => {
      lines.on("close", () => resolve(this.stopping.aborted ? "" : typed.join("\n").trim()));
      lines.on("line", (line) => {
        typed.push(line);
        clearTimeout(ending);
        if (!isLong) lines.close();
        // An empty line inside pasted text is followed by more at once.
        else if (line.trim() === "") ending = setTimeout(() => lines.close(), 50);
        else lines.prompt();
      });
      lines.prompt();
    });
  }

  /**
   * All of standard input, when that is a pipe or a file. A program that asks for JSON often leaves the pipe open and
   * waits for the answer, so then input that the command can do without is read only until it falls silent.
   */
  async readPiped({ isOptional = false } = {}): Promise<Buffer> {
    if (process.stdin.isTTY) return Buffer.alloc(0);
    const chunks: Buffer[] = [];
    let hasGivenUp = false;
    const giveUp = (): void => {
      const seen = chunks.length;
      // On a busy machine the timer can be due before waiting input has had its turn.
      setImmediate(() => {
        hasGivenUp = chunks.length === seen;
        if (hasGivenUp) process.stdin.destroy();
      });
    };
    const silence = isOptional && this.isJson && !fstatSync(0).isFile() ? setTimeout(giveUp, SILENCE_MS) : undefined;
    this.stopping.addEventListener("abort", () => process.stdin.destroy());
    try {
      for await (const chunk of process.stdin) {
        chunks.push(chunk);
        silence?.refresh();
      }
    } catch (error) {
      if (!this.stopping.aborted && !hasGivenUp) throw error;
    } finally {
      clearTimeout(silence);
    }
    return Buffer.concat(this.stopping.aborted ? [] : chunks);
  }
}
