import { CLOUD_NAMES } from "../agents/clouds.ts";
import { AGENT_NAMES } from "../agents/table.ts";
import type { ExitStatus } from "../system/exit.ts";

export interface CliCommand {
  usage: string;
  summary: string;
  example: string;
  /** Loaded on demand, so that each command starts with only what it needs. */
  load: () => Promise<{ run: (args: string[]) => Promise<ExitStatus> }>;
}

export const cliCommands: Record<string, CliCommand> = {
  init: {
    usage: `init [--action OWNER/REPO@REF|copy] [--app|--no-app] [--agent ${AGENT_NAMES.join("|")}] [--cloud ${CLOUD_NAMES.join("|")} [--oidc]]`,
    summary: "Install Briefwright in this repository, or upgrade it",
    example: "init --agent codex",
    load: () => import("./commands/init.ts"),
  },
  doctor: {
    usage: "doctor [--run [--rtc]] [--repo OWNER/NAME]",
    summary: "Check the installation, and with GH_TOKEN the repository's settings. --run tries setup and every check",
    example: "doctor --repo my-org/shop",
    load: () => import("./commands/doctor.ts"),
  },
  demo: {
    usage: "demo [--scenario NAME]",
    summary: "Play a whole feature on a local sandbox, with a scripted person and agent",
    example: "demo --scenario review",
    load: () => import("./commands/demo.ts"),
  },
  sandbox: {
    usage: "sandbox [--repo PATH] [--agent NAME] [--port N]",
    summary: "Serve a local GitHub with Briefwright installed on a copy of a repository",
    example: "sandbox --repo . --agent claude",
    load: () => import("./commands/sandbox.ts"),
  },
  serve: {
    usage: "serve",
    summary: "Run the GitHub App, configured by Probot's environment variables",
    example: "serve",
    load: () => import("./commands/serve.ts"),
  },
  register: {
    usage: "register [--org NAME]",
    summary: "Print the link that registers an app for the workflow's token, with no server",
    example: "register --org my-company",
    load: () => import("./commands/register.ts"),
  },
  verify: {
    usage: "verify --plan FILE --task ID --base REF",
    summary: "Judge the committed change against one task of a plan",
    example: "verify --plan .briefs/7-percentage-discounts/plan.md --task T1 --base main",
    load: () => import("./commands/verify.ts"),
  },
  interview: {
    usage: "interview [REQUEST|FEATURE] [--file FILE] [--reply TEXT] [--skip] [--quick|--rtc]",
    summary: "Turn a request into a brief in this repository, by asking what is unclear",
    example: 'interview "Add percentage discounts"',
    load: () => import("./commands/interview.ts"),
  },
  plan: {
    usage: "plan [FEATURE|PATH] [--quick] [--agent NAME] [--dry-run]",
    summary: "Have an agent write the plan for a local brief",
    example: "plan 7",
    load: () => import("./commands/plan.ts"),
  },
  run: {
    usage: "run [FEATURE|PATH] [COMMAND] [--yes] [--dry-run] [--task ID] [--agent NAME] [--no-commit]",
    summary: "Build and prove a plan on a local branch, or steer it with answer, retry, drop or cancel",
    example: "run 7 answer T3 approved",
    load: () => import("./commands/run.ts"),
  },
  mcp: {
    usage: "mcp",
    summary: "Serve interview, run, status, cancel, lint and verify to an MCP client, on standard input and output",
    example: "mcp",
    load: () => import("./commands/mcp.ts"),
  },
  status: {
    usage: "status [--type TYPE] [--priority LEVEL] [--phase PHASE] [--remote NAME]",
    summary: "Show every feature's progress, cost and what it waits for",
    example: "status --priority high",
    load: () => import("./commands/status.ts"),
  },
  recover: {
    usage: "recover [--stale-after-minutes N] [--force] [--repo OWNER/NAME]",
    summary: "Start a sweep for missed events, and find or cancel runs that are stuck",
    example: "recover --stale-after-minutes 60 --force",
    load: () => import("./commands/recover.ts"),
  },
  cleanup: {
    usage: "cleanup [--dry-run] [--unmerged] [--repo OWNER/NAME]",
    summary: "Delete the branches of features that have ended",
    example: "cleanup --dry-run",
    load: () => import("./commands/cleanup.ts"),
  },
  score: {
    usage: "score FILE…",
    summary: "Score how ambiguous a request is, by rules alone",
    example: "score issue.md",
    load: () => import("./commands/score.ts"),
  },
  lint: {
    usage: "lint PATH… [--annotations]",
    summary: "Check briefs, plans and the config, and other tools' plans",
    example: "lint .briefs/7-percentage-discounts",
    load: () => import("./commands/lint.ts"),
  },
  import: {
    usage: "import PATH [--out DIR] [--dry-run] [--force]",
    summary: "Read a plan, spec or backlog written for another tool",
    example: "import specs/001-search --out .briefs/12-search",
    load: () => import("./commands/import.ts"),
  },
  export: {
    usage: "export PATH [--as markdown|pr|issue|prompts] [--task ID] [--out DIR]",
    summary: "Write a plan as Markdown, a PR description, an issue or a prompt for each task",
    example: "export .briefs/7-percentage-discounts --as prompts --out prompts",
    load: () => import("./commands/export.ts"),
  },
  scan: {
    usage: "scan PATH [--format text|json|sarif|html] [--out FILE]",
    summary: "Inspect what steers agents, in a file, a folder or a git URL",
    example: "scan . --format sarif --out scan.sarif",
    load: () => import("./commands/scan.ts"),
  },
  compile: {
    usage: "compile [--phase design|build] [--file AGENTS.md|CLAUDE.md] [--skill] [--check]",
    summary: "Keep the current phase's rules in AGENTS.md or CLAUDE.md, for an agent that you drive",
    example: "compile --file CLAUDE.md --skill",
    load: () => import("./commands/compile.ts"),
  },
  memory: {
    usage: "memory init|rebuild",
    summary: "Draft .briefs/memory.md from the code, or recreate the contract files from the briefs",
    example: "memory init",
    load: () => import("./commands/memory.ts"),
  },
};
