import * as z from "zod";
import { version } from "../../../package.json";
import { AGENT_NAMES, agentChoices } from "../../agents/table.ts";
import { CONFIG_PATH } from "../../documents/config.ts";
import { type InitFacts, planInit } from "../../setup/init/plan.ts";
import { initReport, remainingSteps } from "../../setup/init/report.ts";
import { toolchainPaths } from "../../setup/init/toolchain.ts";
import { usableTexts } from "../../setup/init/usable.ts";
import { COPIED_ACTION, INSTALL_DIR, WORKFLOW_PATH, WORKFLOWS_DIR } from "../../setup/paths.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { builtAction } from "../../system/package.ts";
import { repositoryRoot, workTreePaths } from "../../system/repository.ts";
import { decodeText } from "../../text/decode.ts";
import { checkFlags, parseFlags, SWITCH, TEXT } from "../flags.ts";
import { applyWrites, filesIn, readPresent } from "../project-files.ts";

const choicesSchema = z.object({
  action: z
    .string()
    .regex(/^(copy|\w[\w-]*(\/[\w.-]+)+@\w[\w./+-]*)$/, {
      error: '--action takes OWNER/REPO@REF, such as my-org/briefwright@v0, or "copy".',
    })
    .transform((action) => (action === "copy" ? COPIED_ACTION : action))
    .optional(),
  agent: z.enum(AGENT_NAMES, { error: `--agent takes ${agentChoices()}. Name any other in the config.` }).optional(),
});

async function readFacts(root: string): Promise<InitFacts & { warnings: string[] }> {
  const read = <T>(paths: string[], decode: (bytes: Buffer) => T): Record<string, T> =>
    Object.fromEntries(Object.entries(readPresent(root, paths)).map(([path, bytes]) => [path, decode(bytes)]));
  const paths = await workTreePaths(root);
  const workflowPaths = filesIn(root, WORKFLOWS_DIR).filter((path) => /\.ya?ml$/.test(path));
  const manifests = usableTexts(read(toolchainPaths(paths), decodeText));
  const workflows = usableTexts(read(workflowPaths, decodeText));
  const own = [CONFIG_PATH, WORKFLOW_PATH, ...filesIn(root, INSTALL_DIR)];
  return {
    paths,
    manifests: manifests.texts,
    workflows: workflows.texts,
    present: read(own, (bytes) => decodeText(bytes).value ?? bytes.toString()),
    release: { version, action: builtAction() },
    warnings: [...manifests.warnings, ...workflows.warnings],
  };
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { action: TEXT, agent: TEXT, app: SWITCH, "no-app": SWITCH });
  const choices = checkFlags(choicesSchema, values);
  if (positionals.length > 0) throw new UsageError("init takes only flags. Run it inside the repository.");
  if (values.app && values["no-app"]) throw new UsageError("Choose one of --app and --no-app.");
  const root = await repositoryRoot();
  const { warnings, ...facts } = await readFacts(root);
  const plan = planInit(facts, { ...choices, app: values["no-app"] ? false : values.app });
  applyWrites(root, plan.writes);
  const { stack, action, app, files } = plan;
  if (values.json) printJson({ stack, action, app, files, warnings, steps: remainingSteps(plan) });
  else console.log(initReport(plan, warnings));
  return 0;
}
