import { describe, expect, it, onTestFinished } from "vitest";
import { CONFIG_PATH } from "../../src/documents/config.ts";
import { inspectRepository } from "../../src/github/doctor/inspect.ts";
import { Person } from "../../src/sandbox/demo/person.ts";
import { BOT_ADVICE } from "../../src/setup/advice.ts";
import type { GitHubFacts } from "../../src/setup/doctor/facts.ts";
import { checkAgent, checkFiles } from "../../src/setup/doctor/files.ts";
import { checkGitHub } from "../../src/setup/doctor/github.ts";
import { readInstallation } from "../../src/setup/doctor/installation.ts";
import { chooseTarget, namesOf } from "../../src/setup/doctor/target.ts";
import { INSTALL_DIR, RECORD_PATH, SWEEP_PATH, WORKFLOW_PATH } from "../../src/setup/paths.ts";
import firstVersion from "../fixtures/hosts/workflow-1.yml?raw";
import { startSandbox } from "../support/sandbox.ts";
import { initOn, NODE_PROJECT, project, RELEASE } from "./support.ts";

const installed = initOn(NODE_PROJECT).after;
const workflowWith = (old, changed) => ({ [WORKFLOW_PATH]: installed[WORKFLOW_PATH]!.replace(old, changed) });

function installation(changes = {}) {
  const files = Object.entries<any>({ ...installed, ...changes }).filter(([, text]) => text !== null);
  return readInstallation(Object.fromEntries(files.map(([path, text]) => [path, Buffer.from(text)])), []);
}

/** Each check that did not pass, as one line. */
const complaints = (checks) =>
  checks
    .filter(({ status }) => status !== "pass")
    .map(({ status, name, detail, fix }) => `${status} ${name}: ${detail} ${fix}`);

async function github(options = {}) {
  const sandbox = await startSandbox({ files: installed, secrets: { ANTHROPIC_API_KEY: "made-up" }, ...options });
  onTestFinished(sandbox.close);
  const target = (token) => ({ apiUrl: sandbox.apiUrl, names: namesOf(sandbox.repo)!, token });
  const ask = async (token = sandbox.addUser("owner", "admin")) =>
    complaints(checkGitHub(await inspectRepository(target(token)), installation(), RELEASE.version));
  return { sandbox, ask };
}

it("briefwright doctor, with no token, fails an empty repository from a subfolder and passes nothing unseen", async () => {
  const { exitCode, stdout } = await project().run(["doctor"], { from: "src" });
  expect(stdout).toMatch(
    /FAIL +workflow.*Fix: Run "briefwright init".*unknown +repository[^\n]*\n +The same for: .*secrets.*Fix: Set GH_TOKEN.*\n2 passed, 2 failed, 0 with a warning/s,
  );
  expect(exitCode).toBe(1);
});

describe("the files", () => {
  it.for([{}, { app: true }, { agent: "codex" as const }])("pass as init %j writes them", (choices) => {
    expect(complaints(checkFiles(installation(initOn(NODE_PROJECT, choices).after), RELEASE.version))).toEqual([]);
  });

  it("fail nowhere with a workflow of version 1", () => {
    const checks = checkFiles(installation({ [WORKFLOW_PATH]: firstVersion, [SWEEP_PATH]: null }), RELEASE.version);
    expect(complaints(checks).map((line) => line.split(":")[0])).toEqual(["warn workflow"]);
  });

  it.for<[RegExp, object]>([
    [/^fail config: .*:1: .*max_parallel/, { [CONFIG_PATH]: "max_paralel: 2" }],
    [/^fail config: .*yaml is never read/, { ".github/briefwright.yaml": "merge: auto" }],
    [/^fail workflow: .*:\d+: This is not valid YAML/, workflowWith("permissions: {}", "permissions: {")],
    [/^fail workflow: .*not UTF-8/, { [WORKFLOW_PATH]: Buffer.from(installed[WORKFLOW_PATH]!, "utf16le") }],
    [/^fail workflow: It is version 9.*Update Briefwright/, workflowWith("version 2", "version 9")],
    [/^fail workflow: It is version 0.*briefwright init/, workflowWith("version 2", "version 0")],
    [
      /^warn workflow: It is version 1.*744 billed.*base is changed.*statuses: read.*briefwright init/s,
      { [WORKFLOW_PATH]: firstVersion },
    ],
    [/^warn workflow: Without .*briefwright-sweep/, { [SWEEP_PATH]: null }],
    [/^warn workflow: Its first line/, workflowWith(/.*\n/, "")],
    [/^fail workflow: It lacks the job "verify"/, workflowWith("\n  verify:", "\n  judge:")],
    [/^fail workflow: It lacks the trigger "issue_comment"/, workflowWith("  issue_comment:", "  label:")],
    [/^fail workflow: It lacks the "run-name"/, workflowWith(/^run-name.*/m, "")],
    [/^fail action: .*bundle-1 is missing/, { [`${INSTALL_DIR}/bundle-1`]: null }],
    [/^fail action: The jobs use different/, workflowWith(`uses: ./${INSTALL_DIR}`, "uses: acme/bw@v1")],
    [/^unknown action: It is acme/, workflowWith(/uses: \.\/.*/g, "uses: acme/bw@v1")],
    [/^warn action: The copy is of 0.9.*init/, { [RECORD_PATH]: '{"version":"0.9.0","files":{}}' }],
    [/^fail permissions: The work job runs untrusted/, workflowWith("contents: read", "contents: write")],
    [/^fail permissions: The control job lacks "checks: write".*lacks a permission/, workflowWith("checks: write", "")],
    [/^warn permissions: .*NPM_TOKEN/, workflowWith("permissions: {}", "env:\n  A: ${{ secrets.NPM_TOKEN }}")],
    [/^fail variables: .*ANTHROPIC_API_KEY/, workflowWith(/ +(ANTHROPIC_API_KEY|CLAUDE_\w+):.*\n/g, "")],
    [/^warn variables: .*DB_URL, and the verify job/s, { [CONFIG_PATH]: "command_env: [DB_URL]\nchecks: { a: b }" }],
  ])("show %s", ([expected, changes]) => {
    expect(complaints(checkFiles(installation(changes), RELEASE.version))[0]).toMatch(expected);
  });

  it.for([
    ["claude", "pass"],
    ["{ command: [aider] }", "unknown"],
    ["{ command: [tools/agent.sh] }", "fail"],
  ])("with the absent agent %s give %s", ([agent, status]) => {
    expect(checkAgent(installation({ [CONFIG_PATH]: `agent: ${agent}` }).config.value, () => null).status).toBe(status);
  });
});

describe("on the sandbox", () => {
  it("a missing key and the pull request setting fail, and a lesser token sees neither", async () => {
    const { sandbox, ask } = await github({
      secrets: { OPENAI_API_KEY: "x" },
      settings: { actionsMayOpenPulls: false },
    });
    expect(await ask()).toEqual([
      expect.stringMatching(/^fail secrets: Not set: ANTHROPIC_API_KEY or CLAUDE_CODE_OAUTH_TOKEN/),
      expect.stringMatching(/^fail pull requests: .*Turn on "Allow GitHub Actions to create and approve/),
    ]);
    expect((await ask(sandbox.addUser("reader", "read"))).map((line) => line.split(":")[0])).toEqual([
      "unknown actions",
      "unknown secrets",
      "unknown pull requests",
    ]);
    sandbox.vars.BRIEFWRIGHT_APP_ID = "100";
    for (let number = 0; number < 40; number++) sandbox.secrets[`OTHER_${number}`] = "x";
    sandbox.secrets.CLAUDE_CODE_OAUTH_TOKEN = "on the second page";
    expect(await ask()).toEqual([expect.stringMatching(/^fail secrets: Not set: BRIEFWRIGHT_APP_KEY\. Add/)]);
  });

  it("files that were never pushed fail, and so does a bad token, with all else unknown", async () => {
    const { ask } = await github({ files: NODE_PROJECT, defaultBranch: "release/2.x" });
    expect(await ask()).toEqual([expect.stringMatching(/^fail default branch: .* is not on release\/2\.x/)]);
    expect((await ask("made-up")).map((line) => line.split(" ")[0])).toEqual(["fail", ...Array(7).fill("unknown")]);
  });

  it("a branch named briefwright fails, and what builds state commits is named", async () => {
    const { sandbox, ask } = await github();
    const { octokit, names } = new Person({ sandbox, settle: sandbox.idle }, sandbox.addUser("owner", "admin"));
    const sha = sandbox.world.git.branch("main")!;
    await octokit.git.createRef({ ...names, ref: "refs/heads/briefwright", sha });
    for (const context of ["Vercel – web", "lint"])
      await octokit.repos.createCommitStatus({ ...names, sha, state: "success", context });
    expect(await ask()).toEqual([
      expect.stringMatching(/^fail branches: .*Rename or delete/),
      expect.stringMatching(/^warn previews: These may run .*: Vercel – web\. .*root directory/),
    ]);
    await octokit.git.deleteRef({ ...names, ref: "heads/briefwright" });
    await octokit.git.createRef({ ...names, ref: "refs/heads/briefwright/state", sha });
    expect(await ask()).toEqual([expect.stringMatching(/^warn previews: These run .*: Vercel – web, lint\./)]);
  });
});

describe("settings that the sandbox lacks", () => {
  const hidden = { hidden: "403" };
  const healthy: GitHubFacts = {
    name: "acme/shop",
    defaultBranch: "main",
    hasIssues: true,
    isArchived: false,
    installation: { value: installation() },
    workflowState: { value: "active" },
    actions: { value: { enabled: true, allowed: "all", mustPin: false } },
    mayOpenPulls: { value: true },
    secrets: { own: { value: [] }, shared: { value: ["ANTHROPIC_API_KEY"] } },
    variables: { own: { value: {} }, shared: { value: {} } },
    rules: { value: [] },
    defaultBranchRules: { value: [] },
    hasBlockingBranch: { value: false },
    reporters: { value: { onState: [], onDefault: ["Vercel"] } },
  };
  const policy = (changes) => ({ actions: { value: { ...healthy.actions.value, ...changes } } });
  const onBranch = (changes) => ({ installation: { value: installation(changes) } });

  it.for<[RegExp, object]>([
    [/^$/, {}],
    [/^fail repository: .*issues turned off/, { hasIssues: false }],
    [
      /^fail default branch: .*disabled_inactivity.*could not be started/,
      { workflowState: { value: "disabled_inactivity" } },
    ],
    [/^fail default branch: On main, action/, onBranch({ [`${INSTALL_DIR}/launch`]: null })],
    [/^warn default branch: Your files differ/, onBranch({ [CONFIG_PATH]: "merge: auto" })],
    [/^unknown default branch/, { installation: hidden }],
    [/^fail actions: Actions are turned off/, policy({ enabled: false })],
    [/^fail actions: Only the owner's/, policy({ allowed: "local_only" })],
    [/^unknown actions: Only listed/, policy({ allowed: "selected" })],
    [/^fail actions: .*actions\/checkout@v6/, policy({ mustPin: true })],
    [/^unknown secrets/, { secrets: { own: { value: [] }, shared: hidden } }],
    [/fail secrets: Not set: MY_KEY/, onBranch(workflowWith(/secrets.ANTHROPIC_API_KEY/g, "secrets.my_key"))],
    [/^unknown pull requests/, { mayOpenPulls: { value: false }, variables: { own: hidden, shared: hidden } }],
    [/^fail rulesets: .*pull_request.*Exempt `briefwright/, { rules: { value: ["pull_request"] } }],
    [/^warn rulesets: .*max_file_size/, { rules: { value: ["max_file_size"] } }],
    [/^warn pull requests: main requires checks/, { defaultBranchRules: { value: ["required_status_checks"] } }],
    [/^unknown rulesets/, { rules: hidden }],
    [/unknown app/, { ...onBranch(initOn(NODE_PROJECT, { app: true }).after), mayOpenPulls: { value: false } }],
  ])("show %s", ([expected, changes]) => {
    const checks = checkGitHub({ ...healthy, ...changes }, installation(), RELEASE.version);
    expect(complaints(checks).join("\n")).toMatch(expected);
  });

  it("get the bot's specific advice, not its fallback", () => {
    for (const advice of Object.values(BOT_ADVICE)) expect(advice).not.toMatch(/^GitHub refused a step|^$/);
  });
});

describe("where to ask", () => {
  const env = { GITHUB_TOKEN: "made-up\n" };

  it.for([
    "https://github.com/acme/my.shop.git",
    "https://user:secret@GitHub.com/acme/my.shop/",
    "git@github.com:acme/my.shop.git",
    "ssh://git@ssh.github.com:443/acme/my.shop",
  ])("is read from %s", (remote) => {
    expect(chooseTarget(env, null, remote)).toMatchObject({
      token: "made-up",
      names: { owner: "acme", repo: "my.shop" },
    });
  });

  it.for([
    ["git@git.example.com:acme/shop.git", "GITHUB_API_URL"],
    ["/srv/shop", "--repo"],
    ["", "--repo"],
  ])("is nowhere for the remote %j", ([remote, fix]) => {
    expect(chooseTarget(env, null, remote!)).toEqual({ cause: expect.any(String), fix: expect.stringContaining(fix!) });
  });
});
