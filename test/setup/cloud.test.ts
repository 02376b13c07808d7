import { expect, it } from "vitest";
import { parse } from "yaml";
import { CLOUD_NAMES } from "../../src/catalog/clouds.ts";
import { CONFIG_PATH } from "../../src/documents/config.ts";
import { checkCloudVariables } from "../../src/setup/doctor/cloud.ts";
import { checkFiles } from "../../src/setup/doctor/files.ts";
import { readInstallation } from "../../src/setup/doctor/installation.ts";
import { SWEEP_PATH, WORKFLOW_PATH } from "../../src/setup/paths.ts";
import { initOn, NODE_PROJECT, project, RELEASE } from "./support.ts";

const installation = (files: Record<string, string>) =>
  readInstallation(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)])), []);
const complaints = (files: Record<string, string>) =>
  checkFiles(installation(files), RELEASE.version)
    .filter(({ status }) => status !== "pass")
    .map(({ status, name, detail }) => `${status} ${name}: ${detail}`);

it.for(CLOUD_NAMES)("init sets %s up with a key, and without id-token or keys that may deploy", (cloud) => {
  const { after } = initOn(NODE_PROJECT, { cloud });
  expect(complaints(after)).toEqual([]);
  expect(after[WORKFLOW_PATH]).not.toMatch(/id-token|AWS_SECRET_ACCESS_KEY/);
});

it.for(["bedrock", "vertex", "foundry"] as const)("OIDC for %s reaches the two jobs that ask a model", (cloud) => {
  const { after } = initOn(NODE_PROJECT, { cloud, cloud_login: "oidc" });
  const jobs = Object.entries<any>(parse(after[WORKFLOW_PATH]!).jobs);
  const namesOf = (isWanted) => jobs.filter(([, job]) => isWanted(job)).map(([name]) => name);
  expect(namesOf(({ permissions }) => permissions["id-token"])).toEqual(["control", "work"]);
  expect(namesOf(({ steps }) => steps.some(({ id }) => id === "cloud"))).toEqual(["control", "work"]);
  expect(after[SWEEP_PATH]).toMatch(/id-token: write.*id: cloud/s);
  expect(complaints(after)).toEqual([]);
  expect(checkFiles(installation(after), RELEASE.version).find(({ name }) => name === "cloud")?.detail).toContain(
    "can sign in to every service",
  );
});

const plain = initOn(NODE_PROJECT).after;
const granting = (scope: string) =>
  plain[WORKFLOW_PATH]!.replace("      actions: read\n", `      actions: read\n      ${scope}: write\n`);

it.for([
  ["cloud: vertex", plain[WORKFLOW_PATH]!, [/fail variables.*GOOGLE_CREDENTIALS/, /fail cloud.*PROJECT_ID/]],
  ["agents: { review: gemini }", plain[WORKFLOW_PATH]!, [/fail variables.*GEMINI_API_KEY/]],
  ["agent: claude", granting("id-token"), [/fail permissions/]],
  ["agent: claude", granting("copilot-requests"), [/fail permissions/]],
  ["agent: copilot", granting("copilot-requests"), [/fail variables.*COPILOT_GITHUB_TOKEN/]],
] as const)("doctor holds the workflow against `%s`", ([line, workflow, expected]) => {
  const files = { ...plain, [CONFIG_PATH]: `${line}\nchecks: { tests: npm test }`, [WORKFLOW_PATH]: workflow };
  expect(complaints(files)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

it("doctor names the Actions variables that the cloud lacks", () => {
  const { workflow, config } = installation(initOn(NODE_PROJECT, { cloud: "bedrock", cloud_login: "oidc" }).after);
  const withVariables = (value) =>
    checkCloudVariables(
      { variables: { own: { value }, shared: { value: {} } } } as any,
      workflow.value!,
      config.value!,
    );
  expect(withVariables({ AWS_REGION: "us-east-1" })).toMatchObject({
    status: "fail",
    detail: "Not set: AWS_ROLE_ARN.",
  });
  expect(withVariables({ AWS_REGION: "us-east-1", AWS_ROLE_ARN: "a" })?.status).toBe("pass");
});

it("briefwright init --oidc needs a cloud, and says what it allows", async () => {
  const { run } = project();
  expect(await run(["init", "--oidc"])).toMatchObject({ exitCode: 2, output: expect.stringContaining("--cloud") });
  const { stdout } = await run(["init", "--cloud", "bedrock", "--oidc"]);
  expect(stdout).toMatch(/variable AWS_REGION.*variable AWS_ROLE_ARN.*id-token: write/s);
  expect(stdout).not.toContain("Actions secret");
});
