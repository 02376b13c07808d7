import * as z from "zod";
import { CONFIG_PATH } from "../../documents/config.ts";
import { decodeText } from "../../documents/decode.ts";
import { type InitFacts, planInit } from "../../setup/init/plan.ts";
import { initReport, remainingSteps } from "../../setup/init/report.ts";
import { toolchainPaths } from "../../setup/init/toolchain.ts";
import { COPIED_ACTION, INSTALL_DIR, WORKFLOW_PATH, WORKFLOWS_DIR } from "../../setup/paths.ts";
import { git } from "../../system/git.ts";
import { builtAction, packageVersion } from "../../system/package.ts";
import { applyWrites, filesIn, readPresent } from "../project-files.ts";
import { repositoryRoot } from "../repository.ts";
import { type ExitStatus, parseFlags, printJson, UsageError } from "../usage.ts";

const choicesSchema = z.object({
  action: z
    .string()
    .regex(/^(copy|\w[\w-]*(\/[\w.-]+)+@\w[\w./+-]*)$/, {
      error: '--action takes OWNER/REPO@REF, such as my-org/briefwright@v0, or "copy".',
    })
    .transform((action) => (action === "copy" ? COPIED_ACTION : action))
    .optional(),
  agent: z
    .enum(["claude", "codex"], { error: "--agent takes claude or codex. Name any other in the config." })
    .optional(),
});

async function readFacts(root: string): Promise<InitFacts> {
  const texts = (paths: string[]): Record<string, string> =>
    Object.fromEntries(
      Object.entries(readPresent(root, paths)).map(([path, bytes]) => [
        path,
        decodeText(bytes).value ?? bytes.toString(),
      ]),
    );
  const listed = async (...flags: string[]): Promise<string[]> =>
    (await git(root, ["ls-files", "-z", ...flags])).split("\0");
  const [known, deleted] = await Promise.all([
    listed("--cached", "--others", "--exclude-standard"),
    listed("--deleted").then((paths) => new Set(paths)),
  ]);
  const paths = known.filter((path) => !deleted.has(path));
  return {
    paths,
    manifests: texts(toolchainPaths(paths)),
    workflows: texts(filesIn(root, WORKFLOWS_DIR).filter((path) => /\.ya?ml$/.test(path))),
    present: texts([CONFIG_PATH, WORKFLOW_PATH, ...filesIn(root, INSTALL_DIR)]),
    release: { version: packageVersion(), action: builtAction() },
  };
}

export async function run(args: string[]): Promise<ExitStatus> {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
  const { values, positionals } = parseFlags(args, { action: text, agent: text, app: flag, "no-app": flag });
  const { data: choices, error } = choicesSchema.safeParse(values);
  if (error || positionals.length > 0)
    throw new UsageError(error?.issues[0]?.message ?? "init takes only flags. Run it inside the repository.");
  if (values.app && values["no-app"]) throw new UsageError("Choose one of --app and --no-app.");
  const root = await repositoryRoot();
  const plan = planInit(await readFacts(root), { ...choices, app: values["no-app"] ? false : values.app });
  applyWrites(root, plan.writes);
  const { stack, action, app, files } = plan;
  if (values.json) printJson({ stack, action, app, files, steps: remainingSteps(plan) });
  else console.log(initReport(plan));
  return 0;
}
