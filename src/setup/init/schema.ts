import * as z from "zod";
import { AGENT_NAMES } from "../../catalog/agents.ts";
import { type Config, configSchema } from "../../documents/config.ts";
import { formatSchema } from "../../documents/format.ts";

/** What an editor shows on hover. */
const HINTS: Record<keyof Config | "format", string> = {
  format: "The version of this file's format.",
  agent: `The coding agent: ${AGENT_NAMES.join(", ")}, any program that speaks the Agent Client Protocol, or a command that reads its prompt on standard input.`,
  agents: "Another agent for a role, such as another vendor's to examine and review the work.",
  cloud: "Where Claude Code and the interview get Claude, if not from Anthropic. Run init again after a change.",
  cloud_login: "With oidc, init writes a workflow that signs in to the cloud without a stored key.",
  agent_env: "Names of further variables that the agent receives.",
  agent_settings: "Whether a task's agent loads the repository's hooks, MCP servers and settings.",
  command_env: "Names of further variables that setup, verify and check commands receive.",
  agent_command_env: "Whether a task's agent receives the variables of command_env too.",
  profile: "Chooses the models that interview, plan, work and review.",
  models: "A model for a role, in place of the profile's.",
  merge: "With auto, a proven task merges itself into the feature branch.",
  start: "With proven, a task starts on top of its proven dependencies, before they have merged.",
  base: "The branch that new features are built on, in place of the default branch.",
  companions: "Paths or globs that any task may change, such as a changelog.",
  review_bots: "Bots whose open review threads go into every rework.",
  conventions: "How subjects, sign-off and pull request descriptions are written. With auto, as the repository does.",
  max_parallel: "Tasks of one feature that run at once.",
  max_attempts: "Fresh agents that a task gets.",
  max_active: "Features that are built at once.",
  max_fix_rounds: "Fix tasks that a failing feature may add before a person is asked.",
  review: "Whether a read-only agent reviews each task and the finished feature.",
  acceptance:
    "Whether tests by a separate agent judge each task unseen, are also committed with it, or are not written.",
  budget: "US dollars for a feature, for the repository in a UTC day, and for a run.",
  timeouts: "Minutes for one agent process, and for one command.",
  interview: "How the interview asks.",
  setup: "Commands that prepare a fresh checkout.",
  checks: "Named commands that no task may make worse.",
  rtc: "Browsers and commands for features that start with /brief --rtc.",
};

/** Draft 7, which YAML language servers understand. It is made on each run, so it cannot fall behind the code. */
export function configJsonSchema(): object {
  const shape = Object.entries({ format: formatSchema, ...configSchema.shape }).map(([key, schema]) => [
    key,
    schema.describe(HINTS[key as keyof typeof HINTS]),
  ]);
  const described = z.strictObject(Object.fromEntries(shape)).meta({ title: "Briefwright's config" });
  return z.toJSONSchema(described, { target: "draft-7", io: "input" });
}
