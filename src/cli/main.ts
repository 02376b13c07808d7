#!/usr/bin/env node
import { messageOf } from "../system/errors.ts";
import { printJson, UsageError } from "../system/exit.ts";
import { helpFor, overview } from "./help.ts";
import { cliCommands } from "./table.ts";

async function main([name, ...args]: string[]): Promise<number> {
  if (name === "--help" || name === "-h" || name === "help") {
    console.log(overview());
    return 0;
  }
  if (name === "--version") {
    console.log((await import("../../package.json")).version);
    return 0;
  }
  const command = name !== undefined && Object.hasOwn(cliCommands, name) ? cliCommands[name] : undefined;
  if (!command) throw new UsageError(`${name ? `There is no command "${name}".` : "Name a command."}\n\n${overview()}`);
  if (args.includes("--help") || args.includes("-h")) {
    console.log(await helpFor(command));
    return 0;
  }
  return (await command.load()).run(args);
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", () => process.exit());

const args = process.argv.slice(2);
try {
  process.exitCode = await main(args);
} catch (error) {
  const message = messageOf(error);
  console.error(`briefwright: ${message}`);
  if (args.includes("--json")) printJson({ error: message });
  process.exitCode = 2;
}
