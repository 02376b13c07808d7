import * as z from "zod";
import { KEY_NAMES, pickVariables } from "../../agents/keys.ts";
import { CONFIG_PATH } from "../../documents/config.ts";
import { sampleRepository } from "../../sandbox/demo/sample.ts";
import { sampleScript } from "../../sandbox/demo/script.ts";
import { startScriptedAgent } from "../../sandbox/demo/scripted-agent.ts";
import { startHosted } from "../../sandbox/hosted.ts";
import { configFor } from "../../sandbox/own-repository.ts";
import { type ExitStatus, parseFlags, printJson, UsageError } from "../usage.ts";

const flagsSchema = z.object({
  repo: z.string().optional(),
  agent: z.enum(["claude", "codex", "scripted"], { error: "--agent takes claude, codex or scripted." }).optional(),
  port: z.coerce.number({ error: "--port takes a number." }).int().min(0).max(65_535).optional(),
});

function howToUse(found: { api_url: string; token: string; repo: string; url: string }, agent: string): string {
  const post = (path: string, body: object): string =>
    `  curl -H "Authorization: token ${found.token}" ${found.api_url}/repos/${found.repo}/${path} -d '${JSON.stringify(body)}'`;
  return [
    `A local stand-in for GitHub is at ${found.url}, with Briefwright installed on ${found.repo}. ${agent}`,
    "It speaks GitHub's REST API and git. For example:",
    "",
    post("issues", { title: "Show tax on invoices", body: "Totals need tax." }),
    post("issues/1/comments", { body: "/brief" }),
    "",
    "Ctrl-C stops it and removes everything that it holds.",
  ].join("\n");
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values } = parseFlags(args, {
    repo: { type: "string" },
    agent: { type: "string" },
    port: { type: "string" },
  });
  const { data: flags, error } = flagsSchema.safeParse(values);
  if (error) throw new UsageError(error.issues[0]?.message);
  const isScripted = flags.agent === "scripted" || (!flags.agent && !flags.repo);
  const scripted = isScripted ? await startScriptedAgent(sampleScript) : null;
  try {
    const config = await configFor(flags.repo, scripted ? { command: scripted.command } : flags.agent);
    const hosted = await startHosted("app", {
      port: flags.port,
      source: flags.repo,
      files: { ...(flags.repo ? {} : sampleRepository), [CONFIG_PATH]: config },
      secrets: isScripted ? {} : pickVariables(process.env, KEY_NAMES),
      vars: isScripted ? {} : pickVariables(process.env, ["ANTHROPIC_BASE_URL", "OPENAI_BASE_URL"]),
    });
    const { url, apiUrl, repo, secrets, addUser } = hosted.sandbox;
    secrets.OPENAI_API_KEY ??= secrets.CODEX_API_KEY ?? "";
    const found = { url, api_url: apiUrl, token: addUser("maintainer", "admin"), repo };
    const keys = Object.keys(secrets).filter((name) => secrets[name]);
    const billing = keys.length > 0 ? `Agents are billed to the key in ${keys.join(" or ")}.` : "No model key is set.";
    if (values.json) printJson(found);
    else
      console.log(
        howToUse(found, isScripted ? "The agent is scripted, and knows only the sample's feature." : billing),
      );
    await new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
    await hosted.close();
    return 0;
  } finally {
    scripted?.close();
  }
}
