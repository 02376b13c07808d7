import { nestedCommandsOf } from "../../shell/commands.ts";
import type { Hit, Rule, Severity } from "../finding.ts";
import { type Source, sourceOf } from "../source.ts";
import { outsideHosts } from "../text/hosts.ts";
import { type Trigger, type Triggered, triggeredCommands } from "../triggers.ts";
import { dangerousCommands } from "./commands.ts";

const RULES: Record<Trigger, Rule> = {
  install: {
    id: "install-hook",
    message: "A command runs when the package is installed.",
    remedy: "Read what it runs. Make it a step that people start themselves, or install with --ignore-scripts.",
  },
  hook: {
    id: "automatic-hook",
    message: "A command runs by itself, without a request for approval.",
    remedy: "Read what it runs, and keep it to local work on the project.",
  },
  server: {
    id: "server-command",
    message: "An MCP server starts code that is not pinned, or comes from another host.",
    remedy: "Start an exact version of a package that you trust.",
  },
};

const NETWORK =
  /\b(curl|wget|nc|ncat|scp|iwr|irm|Invoke-WebRequest|Invoke-RestMethod|fetch|urlopen|https?\W{0,2}\.(get|request))\b/i;
const ROUTINE =
  /^((npx|pnpm|yarn|bunx) )?(husky|lefthook|simple-git-hooks|patch-package|prisma generate|node-gyp|nuxt prepare|svelte-kit sync|electron-builder|tsc|(npm|pnpm|yarn|bun) (run )?(build|compile)|true|exit 0)\b/;

function severityOf({ trigger, key, value }: Triggered): Severity | null {
  if (NETWORK.test(value) && outsideHosts(value).length > 0) return "high";
  if (trigger === "server") {
    return /\b(npx|uvx|bunx|dlx)\b/.test(value) && !/\w(@|==)v?\d+\.\d+/.test(value) ? "low" : null;
  }
  if (key === "!") return null;
  const isRoutine = nestedCommandsOf(value).every((words) => ROUTINE.test(words.join(" ")));
  // The other scripts do not run for those who install the package from a registry.
  return /^(pre|post)?install$/.test(key) && !isRoutine ? "medium" : "low";
}

export function automaticCommands(source: Source): Hit[] {
  return triggeredCommands(source).flatMap((command) => {
    const place = { line: command.line, evidence: `${command.key}: ${command.value}` };
    const severity = severityOf(command);
    const dangers = dangerousCommands(sourceOf(source.path, command.value, "hook"));
    const hits = [...dangers, ...(severity ? [{ rule: RULES[command.trigger], severity }] : [])];
    return hits.map((hit) => ({ ...hit, ...place }));
  });
}
