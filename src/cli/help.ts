import { type CliCommand, cliCommands } from "./table.ts";

const JSON_FLAG = { "--json": "Print exactly one JSON value on standard output, and ask nothing" };

function columns(rows: Record<string, string>): string {
  const width = Math.max(...Object.keys(rows).map(({ length }) => length)) + 2;
  return Object.entries(rows)
    .map(([name, meaning]) => `  ${name.padEnd(width)}${meaning}`)
    .join("\n");
}

export function overview(): string {
  const rows = Object.fromEntries(Object.entries(cliCommands).map(([name, { summary }]) => [name, summary]));
  return `Usage: briefwright COMMAND [--json]\n\n${columns(rows)}\n\nbriefwright COMMAND --help explains its flags, with an example.`;
}

export async function helpFor({ usage, summary, flags, choices, example }: CliCommand): Promise<string> {
  return [
    `Usage: briefwright ${usage}`,
    `${summary}.`,
    `Flags:\n${columns({ ...flags, ...JSON_FLAG })}`,
    ...(choices ? [`${choices.title}:\n${columns(await choices.load())}`] : []),
    `Example: briefwright ${example}`,
  ].join("\n\n");
}
