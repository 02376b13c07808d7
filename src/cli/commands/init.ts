import * as z from "zod";
import { version } from "../../../package.json";
import { AGENT_NAMES, agentChoices } from "../../catalog/agents.ts";
import { CLOUD_NAMES } from "../../catalog/clouds.ts";
import { CONFIG_PATH } from "../../documents/config.ts";
import { oidcLogin } from "../../setup/init/cloud-login.ts";
import { type InitFacts, planInit } from "../../setup/init/plan.ts";
import { initReport, remainingSteps } from "../../setup/init/report.ts";
import {
  COPIED_ACTION,
  contentOf,
  INSTALL_DIR,
  isPacked,
  RUNNER_PATH,
  SWEEP_PATH,
  WORKFLOW_PATH,
} from "../../setup/paths.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { gitPaths } from "../../system/git.ts";
import { builtAction } from "../../system/package.ts";
import { repositoryRoot } from "../../system/repository.ts";
import { decodeText } from "../../text/decode.ts";
import { checkFlags, parseFlags, SWITCH, TEXT } from "../flags.ts";
import { applyWrites, filesIn, readPresent, readRepository } from "../project-files.ts";

const choicesSchema = z.object({
  action: z
    .string()
    .regex(/^(copy|\w[\w-]*(\/[\w.-]+)+@\w[\w./+-]*)$/, {
      error: '--action takes OWNER/REPO@REF, such as my-org/briefwright@v0, or "copy".',
    })
    .transform((action) => (action === "copy" ? COPIED_ACTION : action))
    .optional(),
  agent: z.enum(AGENT_NAMES, { error: `--agent takes ${agentChoices()}. Name any other in the config.` }).optional(),
  cloud: z.enum(CLOUD_NAMES, { error: `--cloud takes one of ${CLOUD_NAMES.join(", ")}.` }).optional(),
});

function presentFiles(root: string): InitFacts["present"] {
  const files = Object.entries(
    readPresent(root, [CONFIG_PATH, RUNNER_PATH, SWEEP_PATH, WORKFLOW_PATH, ...filesIn(root, INSTALL_DIR)]),
  );
  return Object.fromEntries(
    files.map(([path, bytes]) => [
      path,
      isPacked(path) ? bytes.toString("base64") : (decodeText(bytes).value ?? bytes.toString()),
    ]),
  );
}

/** A rule such as `.*` would keep the new files out of a commit, without a word from git. */
async function ignoredWarnings(root: string, paths: string[]): Promise<string[]> {
  const ignored = await gitPaths(root, "ls-files", ["--others", "--ignored", "--exclude-standard", "--", ...paths]);
  const affected = paths.filter((path) => ignored.some((file) => file === path || file.startsWith(`${path}/`)));
  return affected.length > 0
    ? [`git ignores some of these files. Add them with: git add --force ${affected.join(" ")}`]
    : [];
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, {
    action: TEXT,
    agent: TEXT,
    cloud: TEXT,
    oidc: SWITCH,
    app: SWITCH,
    "no-app": SWITCH,
  });
  const choices = checkFlags(choicesSchema, values);
  if (positionals.length > 0) throw new UsageError("init takes only flags. Run it inside the repository.");
  if (values.app && values["no-app"]) throw new UsageError("Choose one of --app and --no-app.");
  const cloud_login = values.oidc ? "oidc" : undefined;
  if (cloud_login && !oidcLogin({ cloud: choices.cloud, cloud_login }))
    throw new UsageError("--oidc needs --cloud bedrock, vertex or foundry.");
  const root = await repositoryRoot();
  const { repository, warnings } = await readRepository(root);
  const facts = { repository, present: presentFiles(root), release: { version, action: builtAction() } };
  const plan = planInit(facts, { ...choices, cloud_login, app: values["no-app"] ? false : values.app });
  const writes = Object.entries(plan.writes).map(([path, text]) => [
    path,
    text === null ? null : contentOf(path, text),
  ]);
  applyWrites(root, Object.fromEntries(writes));
  const { learned, action, app, files } = plan;
  warnings.push(
    ...(await ignoredWarnings(
      root,
      files.map(({ path }) => path),
    )),
  );
  const { stack, checks, runner, sources, leftOut } = learned;
  const found = { stack, checks, runner, sources, left_out: leftOut };
  if (values.json) printJson({ ...found, action, app, files, warnings, steps: remainingSteps(plan) });
  else console.log(initReport(plan, warnings));
  return 0;
}
