import type { CommandHelp } from "../engine/notices.ts";
import { code } from "../text/escape.ts";
import { table } from "../text/layout.ts";
import { slashCommand } from "./github-words.ts";
import type { HostWords } from "./view.ts";

const WHO: Record<CommandHelp["who"], string> = { anyone: "anyone", author: "author or write", write: "write" };

export function commandTable(
  commands: CommandHelp[],
  host: Pick<HostWords, "command" | "hasLabels"> = { command: slashCommand, hasLabels: true },
): string {
  const rows = commands.map(({ usage, help, who, label }) => [
    host.command(usage.slice("/brief ".length)).replaceAll("|", "\\|"),
    label && host.hasLabels ? `${help} The label ${code(label)} does the same.` : help,
    WHO[who],
  ]);
  return table(["Command", "Effect", "Access"], rows);
}
