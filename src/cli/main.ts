#!/usr/bin/env node
import { messageOf } from "../system/errors.ts";
import { exitWhenUnread, printJson, UsageError } from "../system/exit.ts";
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

// Only a command that waits for something can go on after its reader has left.
setImmediate(exitWhenUnread).unref();
// A command that is left waiting for nothing must not seem to have passed.
process.once("beforeExit", () => {
  process.exitCode ??= 2;
});

async function runAndReport(args: string[]): Promise<void> {
  try {
    process.exitCode = await main(args);
  } catch (error) {
    const message = messageOf(error);
    console.error(`briefwright: ${message}`);
    if (args.includes("--json")) printJson({ error: message });
    process.exitCode = 2;
  }
}

// The build makes this CommonJS, which has no top-level await.
void runAndReport(process.argv.slice(2));
