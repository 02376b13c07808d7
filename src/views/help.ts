import type { Command } from "../engine/commands/table.ts";
import { code } from "../text/escape.ts";
import { paragraphs, table } from "../text/layout.ts";

const WHO: Record<Command["who"], string> = { anyone: "anyone", author: "author or write", write: "write" };

export function commandTable(commands: Command[]): string {
  return table(
    ["Command", "Effect", "Access"],
    commands.map(({ usage, help, who }) => [code(usage, true), help, WHO[who]]),
  );
}

export function helpMessage(commands: Command[]): string {
  return paragraphs("A command starts a line, outside quotes and code.", commandTable(commands));
}
