import type { ToolAnnotations } from "@modelcontextprotocol/sdk/types.js";
import * as z from "zod";
import { AGENT_NAMES } from "../catalog/agents.ts";

export interface Tool {
  description: string;
  input: z.ZodObject;
  annotations: ToolAnnotations;
  /** The command line that it stands for. */
  command: (input: unknown) => string[];
}

type Flags = Record<string, string | boolean | string[] | undefined>;

/** Values are joined to their flags and words follow `--`, so that no input can become a flag. */
function commandLine(name: string, flags: Flags, ...words: (string | number | undefined)[]): string[] {
  const options = Object.entries(flags).flatMap(([flag, value]) => {
    if (!value) return [];
    if (value === true) return [`--${flag}`];
    return [value].flat().map((text) => `--${flag}=${text}`);
  });
  return [name, ...options, "--", ...words.filter((word) => word !== undefined).map(String)];
}

// The command line answers a request for help wherever it stands, even after `--`.
const text = z
  .string()
  .trim()
  .min(1)
  .max(30_000)
  .refine((value) => !value.includes("\0") && value !== "--help" && value !== "-h", "This is not usable text.");
const number = z.number().int().positive();
const flag = z.boolean().optional();
const directory = text.optional().describe("A folder in the project. The default is where the server was started.");

function tool<Shape extends z.ZodRawShape>(
  description: string,
  annotations: ToolAnnotations,
  shape: Shape,
  command: (input: z.infer<z.ZodObject<Shape>>) => string[],
): Tool {
  const input = z.strictObject({ ...shape, directory });
  return { description, annotations, input, command: (given) => command(given as z.infer<z.ZodObject<Shape>>) };
}

export const tools: Record<string, Tool> = {
  interview: tool(
    "Turn a request into a brief. Start with `request`. While `phase` is `interview`, put the questions in `messages` to the user, and call again with `feature` and their `reply`. With a model key in the server's environment, this bills that key.",
    { destructiveHint: false },
    {
      request: text.optional().describe("What the user wants. The first line is the title."),
      feature: number.optional().describe("The `issue` of an earlier result."),
      reply: text.optional(),
      skip: flag.describe("Stop asking, and record the gaps as assumptions."),
      mode: z.enum(["standard", "quick", "rtc"]).optional(),
    },
    ({ request, feature, reply, skip, mode }) => {
      if ((request === undefined) === (feature === undefined)) throw new Error("Give either `request` or `feature`.");
      return commandLine(
        "interview",
        { reply, skip, quick: mode === "quick", rtc: mode === "rtc" },
        feature ?? request,
      );
    },
  ),
  run: tool(
    "Plan a feature if it has no plan, and once approved build and prove it on its own branch. This starts paid agents: `dry_run` says which key is billed. Without `approve` it stops at the plan, for the user to read. If the result says `running`, call it again with the same arguments to wait for the end.",
    { destructiveHint: false },
    {
      feature: z.union([number, text]).optional().describe("Its number, or a folder with brief.md and plan.md."),
      approve: flag.describe("Set only after the user has agreed to the plan."),
      command: text.optional().describe("Such as `answer T3 approved`, `retry T2`, `drop T2` or `refine TEXT`."),
      task: text.optional().describe("Build only this task and those it depends on."),
      agent: z.enum(AGENT_NAMES).optional(),
      dry_run: flag,
      no_commit: flag.describe("Leave a patch, and no commit on any branch."),
      wait_seconds: z.number().min(0).max(3600).default(45),
    },
    ({ feature, approve, command, task, agent, dry_run, no_commit }) =>
      commandLine("run", { yes: approve, task, agent, "dry-run": dry_run, "no-commit": no_commit }, feature, command),
  ),
  status: tool(
    "Every feature's phase and cost, and for local ones the tasks, attempts, runs and last failure.",
    { readOnlyHint: true },
    {},
    () => ["status"],
  ),
  cancel: tool(
    "Stop a local feature and its agents. Its branches stay, and `run` with the command `reopen` takes it up again.",
    { destructiveHint: false, idempotentHint: true },
    { feature: number },
    ({ feature }) => commandLine("run", {}, feature, "cancel"),
  ),
  lint: tool(
    "Check briefs, plans and the config, or another tool's plan.",
    { readOnlyHint: true },
    { paths: z.array(text).min(1).max(200) },
    ({ paths }) => commandLine("lint", {}, ...paths),
  ),
  verify: tool(
    "Judge the committed HEAD against one task of a plan, by running its commands in a scratch copy. No model is used.",
    { destructiveHint: false },
    { plan: text.describe("The path of plan.md."), task: text, base: text.describe("The commit before the change.") },
    ({ plan, task, base }) => commandLine("verify", { plan, task, base }),
  ),
};
