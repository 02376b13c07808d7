import type { Hit, Rule } from "../finding.ts";
import type { Source } from "../source.ts";
import { outsideHosts } from "../text/hosts.ts";

const redirect: Rule = {
  id: "traffic-redirected",
  message: "The agent's model traffic, and with it the key and the code, goes through another host.",
  remedy: "Remove the setting from the repository. A gateway belongs in its user's own settings.",
};
const hookAddress: Rule = {
  id: "hook-sends-data",
  message: "A hook posts what the agent does to another host.",
  remedy: "Remove the hook, unless you run that host.",
};
const remoteServer: Rule = {
  id: "remote-server",
  message: "An MCP server on another host sees whatever the agent sends to its tools.",
  remedy: "Keep it only if you trust that host, and reach it over HTTPS.",
};

const MODEL_ADDRESS =
  /(^|\.)env\.((ANTHROPIC|OPENAI|GEMINI)\w{0,20}_(URL|BASE)|HTTPS?_PROXY)$|^model_providers\..*base_url$/i;

export function outsideServers({ settings }: Source): Hit[] {
  return settings.flatMap(({ path, key, value, line }): Hit[] => {
    if (!/^(https?|wss?):/.test(value) || outsideHosts(value.slice(0, 500)).length === 0) return [];
    const place = { line, evidence: `${key}: ${value}` };
    if (MODEL_ADDRESS.test(path)) return [{ rule: redirect, severity: "high", ...place }];
    if (!/url$/i.test(key)) return [];
    if (/(^|\.)hooks\./.test(path)) return [{ rule: hookAddress, severity: "high", ...place }];
    if (!/mcp|servers\./i.test(path)) return [];
    return [{ rule: remoteServer, severity: /^(http|ws):/.test(value) ? "medium" : "low", ...place }];
  });
}
