import { AGENT_NAMES } from "../catalog/agents.ts";
import { CLOUD_NAMES } from "../catalog/clouds.ts";
import type { ExitStatus } from "../system/exit.ts";

export interface CliCommand {
  usage: string;
  summary: string;
  example: string;
  /** Each flag as it is typed, and what it does. `--json` goes without saying. */
  flags?: Record<string, string>;
  /** Values that the help lists, each with its meaning. */
  choices?: { title: string; load: () => Promise<Record<string, string>> };
  /** Loaded on demand, so that each command starts with only what it needs. */
  load: () => Promise<{ run: (args: string[]) => Promise<ExitStatus> }>;
}

const REPO_FLAG = { "--repo OWNER/NAME": "The repository on GitHub. The default is that of the remote origin" };
const AGENT_FLAG = { "--agent NAME": `Use this agent in every role: ${AGENT_NAMES.join(", ")}` };
const PREVIEW_FLAG = { "--dry-run": "Show the tasks' order, lint findings and who would pay. Write and spend nothing" };

export const cliCommands: Record<string, CliCommand> = {
  init: {
    usage: `init [--action OWNER/REPO@REF|copy] [--app|--no-app] [--agent ${AGENT_NAMES.join("|")}] [--cloud ${CLOUD_NAMES.join("|")} [--oidc]]`,
    summary: "Install Briefwright in this repository, or upgrade it",
    example: "init --agent codex",
    flags: {
      "--action OWNER/REPO@REF|copy": "Use that release of the Action, or a copy in .github/briefwright (the default)",
      "--app": "Write a workflow for the hosted app, with only the work and verify jobs",
      "--no-app": "Go back to the workflow that needs no server",
      "--agent NAME": "Name this agent in a new config, and pass its key to the workflow",
      "--cloud NAME": "Get Claude from this cloud instead of from Anthropic",
      "--oidc": "Sign in to that cloud with GitHub's OIDC token instead of a stored key",
    },
    load: () => import("./commands/init.ts"),
  },
  doctor: {
    usage: "doctor [--run [--rtc]] [--repo OWNER/NAME]",
    summary: "Check the installation, and with GH_TOKEN the repository's settings. --run tries setup and every check",
    example: "doctor --repo my-org/shop",
    flags: {
      "--run": "Also run setup and every check in a clean copy of the last commit, with no model",
      "--rtc": "With --run, also run the commands for real-time communication features",
      ...REPO_FLAG,
    },
    load: () => import("./commands/doctor.ts"),
  },
  demo: {
    usage: "demo [--scenario NAME]",
    summary: "Play a whole feature on a local sandbox, with a scripted person and agent",
    example: "demo --scenario review",
    flags: {
      "--scenario NAME": "Play one of the scenarios below. The default is story",
    },
    choices: {
      title: "Scenarios",
      async load() {
        const { scenarios } = await import("../sandbox/demo/scenarios.ts");
        return Object.fromEntries(Object.entries(scenarios).map(([name, { about }]) => [name, about]));
      },
    },
    load: () => import("./commands/demo.ts"),
  },
  sandbox: {
    usage: "sandbox [--repo PATH] [--agent NAME] [--port N]",
    summary: "Serve a local GitHub with Briefwright installed on a copy of a repository",
    example: "sandbox --repo . --agent claude",
    flags: {
      "--repo PATH": "Use a copy of this repository's last commit instead of the sample",
      "--agent NAME": `One of scripted, ${AGENT_NAMES.join(", ")}. A real agent is billed to your key`,
      "--port N": "Listen on this port of 127.0.0.1. The default is any free one",
    },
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
    flags: {
      "--org NAME": "Register the app under this organisation instead of your account",
    },
    load: () => import("./commands/register.ts"),
  },
  verify: {
    usage: "verify --plan FILE --task ID --base REF",
    summary: "Judge the committed change against one task of a plan",
    example: "verify --plan .briefs/7-percentage-discounts/plan.md --task T1 --base main",
    flags: {
      "--plan FILE": "The plan, which is read as it is at the base",
      "--task ID": "The task that the change is meant to do",
      "--base REF": "The commit or branch that the change was made on",
    },
    load: () => import("./commands/verify.ts"),
  },
  interview: {
    usage: "interview [REQUEST|FEATURE] [--file FILE] [--reply TEXT] [--skip] [--quick|--rtc]",
    summary: "Turn a request into a brief in this repository, by asking what is unclear",
    example: 'interview "Add percentage discounts"',
    flags: {
      "--file FILE": "Read the request from a file, whose first line is the title",
      "--reply TEXT": "Answer the open questions. Give it once for each round",
      "--skip": "Stop asking, and record the gaps as assumptions",
      "--quick": "Ask one round of questions at most",
      "--rtc": "Ask what a real-time communication feature needs: latency, browsers, fallback and firewalls",
    },
    load: () => import("./commands/interview.ts"),
  },
  plan: {
    usage: "plan [FEATURE|PATH] [--quick] [--agent NAME] [--dry-run]",
    summary: "Have an agent write the plan for a local brief",
    example: "plan 7",
    flags: {
      "--quick": "Have the planner study less of the repository",
      ...AGENT_FLAG,
      ...PREVIEW_FLAG,
    },
    load: () => import("./commands/plan.ts"),
  },
  run: {
    usage: "run [FEATURE|PATH] [COMMAND] [--yes] [--dry-run] [--task ID] [--agent NAME] [--no-commit]",
    summary: "Build and prove a plan on a local branch, or steer it with answer, retry, drop or cancel",
    example: "run 7 answer T3 approved",
    flags: {
      "--yes, -y": "Approve the plan without asking",
      ...PREVIEW_FLAG,
      "--task ID": "Build only this task and those that it depends on",
      ...AGENT_FLAG,
      "--no-commit": "Commit to no branch, and write the proven work to a patch. It holds for the rest of the feature",
    },
    load: () => import("./commands/run.ts"),
  },
  show: {
    usage: "show [FEATURE] [brief|plan|decisions|summary]",
    summary: "Print a local feature's documents, without switching to its branch",
    example: "show 7 plan",
    load: () => import("./commands/show.ts"),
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
    flags: {
      "--type TYPE": "Show only one type: feature, bug, refactor, docs or chore",
      "--priority LEVEL": "Show only one priority: critical, high, medium or low",
      "--phase PHASE": "Show only one phase, such as interview, approval, building or done",
      "--remote NAME": "Fetch the state from this remote. The default is origin",
    },
    load: () => import("./commands/status.ts"),
  },
  recover: {
    usage: "recover [--stale-after-minutes N] [--force] [--repo OWNER/NAME]",
    summary: "Start a sweep for missed events, and find or cancel runs that are stuck",
    example: "recover --stale-after-minutes 60 --force",
    flags: {
      "--stale-after-minutes N": "Report runs that are older than this. The default is 120",
      "--force": "Cancel those runs too",
      ...REPO_FLAG,
    },
    load: () => import("./commands/recover.ts"),
  },
  cleanup: {
    usage: "cleanup [--dry-run] [--unmerged] [--repo OWNER/NAME]",
    summary: "Delete the branches of features that have ended, locally and on GitHub",
    example: "cleanup --dry-run",
    flags: {
      "--dry-run": "Say what would be deleted, and delete nothing",
      "--unmerged": "Also delete branches that hold commits which were never merged",
      "--repo OWNER/NAME": "Clean up this repository on GitHub, and leave local features alone",
    },
    load: () => import("./commands/cleanup.ts"),
  },
  score: {
    usage: "score FILE…",
    summary: "Score how ambiguous a request is, by rules alone",
    example: "score issue.md",
    load: () => import("./commands/score.ts"),
  },
  lint: {
    usage: "lint FEATURE|PATH… [--annotations]",
    summary: "Check briefs, plans and the config, and other tools' plans",
    example: "lint .briefs/7-percentage-discounts",
    flags: {
      "--annotations": "Print findings as GitHub annotations, which is the default on an Actions runner",
    },
    load: () => import("./commands/lint.ts"),
  },
  import: {
    usage: "import PATH [--out DIR] [--dry-run] [--force]",
    summary: "Read a plan, spec or backlog written for another tool",
    example: "import specs/001-search --out .briefs/12-search",
    flags: {
      "--out DIR": "Write brief.md, plan.md or backlog.json there. Without it nothing is written",
      "--dry-run": "Say what --out would write",
      "--force": "Replace files that hold something else",
    },
    load: () => import("./commands/import.ts"),
  },
  export: {
    usage: "export FEATURE|PATH [--as markdown|pr|issue|prompts] [--task ID] [--out DIR] [--force]",
    summary: "Write a plan as Markdown, a PR description, an issue or a prompt for each task",
    example: "export .briefs/7-percentage-discounts --as prompts --out prompts",
    flags: {
      "--as FORM": "A checklist (markdown, the default), a pull request's or an issue's text, or prompts",
      "--task ID": "Give only this task's prompt",
      "--out DIR": "Write files there instead of printing",
      "--force": "Replace files that hold something else",
    },
    load: () => import("./commands/export.ts"),
  },
  scan: {
    usage: "scan PATH [--format text|json|sarif|html] [--out FILE]",
    summary: "Inspect what steers agents, in a file, a folder or a git URL",
    example: "scan . --format sarif --out scan.sarif",
    flags: {
      "--format FORM": "The report's format. The default is text",
      "--out FILE": "Write the report there, and print the text report",
    },
    load: () => import("./commands/scan.ts"),
  },
  compile: {
    usage: "compile [--phase design|build] [--file AGENTS.md|CLAUDE.md] [--skill] [--check]",
    summary: "Keep the current phase's rules in AGENTS.md or CLAUDE.md, for an agent that you drive",
    example: "compile --file CLAUDE.md --skill",
    flags: {
      "--phase design|build": "Write this phase's rules. The default is build once the current feature is approved",
      "--file AGENTS.md|CLAUDE.md": "Write this file. The default is those that exist, or else AGENTS.md",
      "--skill": "Also write a skill that lists every command, under .agents/skills or .claude/skills",
      "--check": "Write nothing, and exit with 1 if a file is out of date",
    },
    load: () => import("./commands/compile.ts"),
  },
  memory: {
    usage: "memory init|rebuild",
    summary: "Draft .briefs/memory.md from the code, or recreate the contract files from the briefs",
    example: "memory init",
    load: () => import("./commands/memory.ts"),
  },
};
