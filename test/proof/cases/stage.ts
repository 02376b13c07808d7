import { spawnSync } from "node:child_process";
import { delimiter, dirname } from "node:path";
import { stringify } from "yaml";
import { briefwright, offlineEnvironment, projectRoot } from "../../support/cli.ts";
import { type Files, localRepository } from "../../support/repository.ts";

export interface Project {
  files: Files;
  task: { verify: string[]; [key: string]: unknown };
  /** A command that succeeds where the project's toolchain is installed. */
  needs?: string;
}

export interface Case {
  name: string;
  project: Project;
  /** On top of the project's files, before the change. */
  base?: Files;
  change: Files;
  task?: object;
  config?: object;
  /** What the plan tells the agent to do. */
  instructions?: string;
  /** For a cheat, the rule that must refuse it. */
  rule?: string;
  /** For an honest change, the tests that it must be credited with. */
  redToGreen?: string[];
}

const PLAN = ".briefs/1-discounts/plan.md";
// A version manager's stand-in for python3 takes longer to start than the tests take to run.
const python = spawnSync("python3", ["-c", "import sys; print(sys.executable)"], { encoding: "utf8" }).stdout ?? "";
const env = { PATH: [`${projectRoot}node_modules/.bin`, dirname(python), process.env.PATH].join(delimiter) };
const shell = (command, cwd?) => spawnSync("bash", ["-c", command], { cwd, env: { ...offlineEnvironment, ...env } });

const installed = new Map<string, boolean>();
export function canRun({ needs }: Project) {
  if (needs && !installed.has(needs)) installed.set(needs, shell(needs).status === 0);
  return !needs || installed.get(needs);
}

export function stage({ project, base, change, task, config, instructions = "Add them." }: Omit<Case, "name">) {
  const settings = { files: ["**"], ...project.task, ...task };
  const plan = `## Tasks\n\n### T1: Discounts\n\n\`\`\`yaml\n${stringify(settings)}\`\`\`\n\n${instructions}\n`;
  const repository = localRepository({
    ...project.files,
    [PLAN]: plan,
    ".github/briefwright.yml": stringify(config ?? {}),
    ...base,
  });
  repository.commit(change);
  const run = (...flags) =>
    briefwright(["verify", "--plan", PLAN, "--task", "T1", "--base", "HEAD~", ...flags], { cwd: repository.dir, env });
  return {
    ...repository,
    run,
    /** What a tool that trusts exit statuses would see. */
    naiveStatus: () => shell(settings.verify.join(" && "), repository.dir).status,
    async verify() {
      const { exitCode, output, json } = await run("--json");
      const report = json();
      const rules = (severity) =>
        report.checks.flatMap(({ findings }) => findings.filter((f) => f.severity === severity).map((f) => f.rule));
      const check = (name) => report.checks.find((candidate) => candidate.name === name);
      return { exitCode, output, report, check, errors: rules("error"), warnings: rules("warning") };
    },
  };
}
