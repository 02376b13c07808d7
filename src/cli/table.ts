import type { ExitStatus } from "./usage.ts";

export interface CliCommand {
  usage: string;
  summary: string;
  example: string;
  /** Loaded on demand, so that each command starts with only what it needs. */
  load: () => Promise<{ run: (args: string[]) => Promise<ExitStatus> }>;
}

export const cliCommands: Record<string, CliCommand> = {
  lint: {
    usage: "lint PATH…",
    summary: "Check briefs, plans and the config",
    example: "lint .briefs/7-percentage-discounts",
    load: () => import("./commands/lint.ts"),
  },
};
