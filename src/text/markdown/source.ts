import type { Token } from "markdown-it";

/** markdown-it gives each block its lines. This turns them into offsets. */
export class Source {
  readonly lines: string[];
  private readonly starts = [0];

  constructor(text: string) {
    this.lines = text.split("\n");
    for (const [index, line] of this.lines.entries()) this.starts.push(this.startOf(index) + line.length + 1);
  }

  startOf(line: number): number {
    return this.starts[line] ?? 0;
  }

  placeOf({ map }: Token): { start: number; end: number } {
    const [first, after] = map ?? [0, 0];
    return { start: this.startOf(first), end: this.startOf(after) - 1 };
  }

  /** A block's lines, with spaces in place of the marks of the lists and quotations around it. */
  contentOf({ map, content }: Token): string {
    const own = content.split("\n");
    const lines = this.lines.slice(...(map ?? [0, 0])).map((line, index) => {
      const margin = Math.max(0, line.trimEnd().length - (own[index] ?? "").trim().length);
      return " ".repeat(margin) + line.slice(margin);
    });
    return lines.join("\n");
  }
}
