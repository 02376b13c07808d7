import { messageOf } from "../system/errors.ts";
import { printJson, UsageError } from "../system/exit.ts";
import type { CliCommand } from "./table.ts";

type Commands = Record<string, CliCommand>;

function overview(commands: Commands): string {
  const rows = Object.entries(commands).map(([name, { summary }]) => `  ${name.padEnd(10)}${summary}`);
  return `Usage: briefwright COMMAND [--json]\n\n${rows.join("\n")}\n\nbriefwright COMMAND --help shows an example.`;
}

async function main(commands: Commands, [name, ...args]: string[]): Promise<number> {
  if (name === "--help" || name === "-h" || name === "help") {
    console.log(overview(commands));
    return 0;
  }
  if (name === "--version") {
    console.log((await import("../../package.json")).version);
    return 0;
  }
  const command = name !== undefined && Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!command)
    throw new UsageError(`${name ? `There is no command "${name}".` : "Name a command."}\n\n${overview(commands)}`);
  if (args.includes("--help") || args.includes("-h")) {
    console.log(
      `Usage: briefwright ${command.usage}\n\n${command.summary}.\n\nExample: briefwright ${command.example}`,
    );
    return 0;
  }
  return (await command.load()).run(args);
}

export async function dispatch(commands: Commands, args: string[]): Promise<void> {
  // A reader such as `head` may close the pipe early.
  process.stdout.on("error", () => process.exit());

  try {
    process.exitCode = await main(commands, args);
  } catch (error) {
    const message = messageOf(error);
    console.error(`briefwright: ${message}`);
    if (args.includes("--json")) printJson({ error: message });
    process.exitCode = 2;
  }
}
