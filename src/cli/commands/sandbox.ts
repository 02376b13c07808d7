import { once } from "node:events";
import * as z from "zod";
import { AGENT_NAMES, agentChoices } from "../../catalog/agents.ts";
import { Person } from "../../sandbox/demo/person.ts";
import { sampleIssue, sampleRepository } from "../../sandbox/demo/sample.ts";
import { sampleScript } from "../../sandbox/demo/script.ts";
import { startScriptedAgent } from "../../sandbox/demo/scripted-agent.ts";
import { startHosted } from "../../sandbox/hosted.ts";
import { filesFor } from "../../sandbox/own-repository.ts";
import { AGENT_VARIABLE, MAINTAINER, SCRIPTED } from "../../sandbox/page/setting.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { watchForStop } from "../../system/signals.ts";
import { checkFlags, parseFlags, TEXT } from "../flags.ts";

const flagsSchema = z.object({
  repo: z.string().optional(),
  agent: z.enum([...AGENT_NAMES, "scripted"], { error: `--agent takes ${agentChoices("scripted")}.` }).optional(),
  port: z.coerce.number({ error: "--port takes a number." }).int().min(0).max(65_535).optional(),
});

function howToUse(found: { api_url: string; token: string; repo: string; url: string }, agent: string): string {
  return [
    `Open ${found.url} in a browser.`,
    "",
    `It is a local stand-in for GitHub, with Briefwright installed on ${found.repo}.`,
    agent,
    "It also speaks git and GitHub's REST API. For example:",
    "",
    `  curl -H "Authorization: token ${found.token}" ${found.api_url}/repos/${found.repo}/issues`,
    "",
    "Ctrl-C stops it and removes everything that it holds.",
  ].join("\n");
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { repo: TEXT, agent: TEXT, port: TEXT });
  const flags = checkFlags(flagsSchema, values);
  if (positionals.length > 0) throw new UsageError("sandbox takes only flags. Name a repository with --repo PATH.");
  const isScripted = flags.agent === "scripted" || (!flags.agent && !flags.repo);
  const scripted = isScripted ? await startScriptedAgent(sampleScript) : null;
  try {
    const named = flags.agent === "scripted" ? undefined : flags.agent;
    const chosen = scripted ? { command: scripted.command } : named;
    const { files, ...access } = await filesFor(flags.repo, chosen, isScripted ? {} : process.env);
    const hosted = await startHosted("app", {
      port: flags.port,
      source: flags.repo,
      files: { ...(flags.repo ? {} : sampleRepository), ...files },
      ...access,
    });
    const { url, apiUrl, repo, secrets, vars, app, addUser } = hosted.sandbox;
    const found = { url, api_url: apiUrl, token: addUser(MAINTAINER, "admin"), repo };
    const keys = Object.keys(secrets).filter((name) => secrets[name]);
    const billing = keys.length > 0 ? `Agents are billed to the key in ${keys.join(" or ")}.` : "No model key is set.";
    // With the app's token the publish job writes as the app too, so that the thread has one bot.
    vars.BRIEFWRIGHT_APP_ID = String(app.id);
    secrets.BRIEFWRIGHT_APP_KEY = app.privateKey;
    vars[AGENT_VARIABLE] = isScripted ? SCRIPTED : `The agent is real. ${billing}`;
    if (!flags.repo) await new Person(hosted, found.token).openIssue(sampleIssue.title, sampleIssue.body);
    const agent = isScripted ? "The agent is scripted, and knows only the sample's feature." : billing;
    const stopped = once(watchForStop(), "abort");
    if (values.json) printJson(found);
    else console.log(howToUse(found, agent));
    await stopped;
    await hosted.close();
    return 0;
  } finally {
    scripted?.close();
  }
}
