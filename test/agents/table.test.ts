import { expect, test } from "vitest";
import { parse } from "yaml";
import { AGENT_NAMES, AGENTS } from "../../src/catalog/agents.ts";
import { acceptanceMode, configSchema } from "../../src/documents/config.ts";
import { frozenAs } from "../../src/documents/frozen.ts";
import { readConfig } from "../../src/documents/read-config.ts";
import { agentBilling } from "../../src/local/billing.ts";
import { withAgentNeeds } from "../../src/setup/init/agent-needs.ts";
import template from "../../templates/workflow.yml?raw";

test.for(AGENT_NAMES)("the work job gets what %s needs in any role, and the verify job nothing", (name) => {
  const { keys, runnerSetup } = AGENTS[name];
  const { work, verify, publish } = parse(
    withAgentNeeds(template, configSchema.parse({ agents: { review: name } })),
  ).jobs;
  const index = work.steps.findIndex(({ id }) => id === "work");
  expect(work.steps.slice(0, index).flatMap(({ run }) => run ?? [])).toEqual(runnerSetup);
  for (const key of keys) expect(work.steps[index].env[key]).toBe(`\${{ secrets.${key} }}`);
  expect(parse(template).jobs).toMatchObject({ verify, publish, work: { permissions: work.permissions } });
});

test.for([
  [{ agent: { acp: ["mine"] } }, "hidden"],
  [{ agent: { command: ["mine"] } }, "off"],
  [{ agent: { command: ["mine"] }, agents: { examine: "gemini" } }, "hidden"],
  [{ agents: { examine: { command: ["mine"] } } }, "hidden"],
] as const)("with %j, acceptance tests are %s", ([config, mode]) => {
  expect(acceptanceMode(configSchema.parse(config))).toBe(mode);
});

test("a local run names every account, and is ready only when each role has its key", () => {
  const config = configSchema.parse({ cloud: "bedrock", agents: { review: "gemini" } });
  const env = { AWS_BEARER_TOKEN_BEDROCK: "a", AWS_REGION: "us-east-1", ANTHROPIC_API_KEY: "b" };
  expect(agentBilling(config, env)).toMatchObject({
    ready: false,
    notice: expect.stringContaining("Set GEMINI_API_KEY"),
  });
  expect(agentBilling(config, { ...env, GEMINI_API_KEY: "c" })).toEqual({
    ready: true,
    variables: ["AWS_BEARER_TOKEN_BEDROCK", "GEMINI_API_KEY"],
    notice: expect.stringContaining("on Amazon Bedrock"),
  });
});

test("the config's file can name either kind of program in any role", () => {
  expect(readConfig("agent: { ACP: [mine, --acp] }\nagents:\n  review:\n    command: [other]\n").value).toMatchObject({
    agent: { acp: ["mine", "--acp"] },
    agents: { review: { command: ["other"] } },
  });
  expect(readConfig("agent: { acpp: [mine] }").findings[0]?.message).toContain('Did you mean "acp"');
  expect(readConfig("agent: { acp: [a], command: [b] }").value).toBeNull();
});

test("no task may change what makes Copilot or opencode run commands", () => {
  const paths = [".github/hooks/start.json", "opencode.json", "app/opencode.jsonc", ".github/hooks/pre-commit"];
  expect(paths.map((path) => frozenAs(path) !== null)).toEqual([true, true, true, false]);
});
