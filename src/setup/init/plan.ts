import { type AgentName, DEFAULT_AGENT, rowOf } from "../../agents/table.ts";
import { CONFIG_PATH, type Config } from "../../documents/config.ts";
import { readConfig } from "../../documents/read-config.ts";
import { detectStack, type Stack } from "../../documents/stack.ts";
import { COPIED_ACTION, INSTALL_DIR, RECORD_PATH, SCHEMA_PATH, WORKFLOW_PATH } from "../paths.ts";
import { type InstallRecord, isNewer, readRecord } from "../record.ts";
import { isForApp, ownStep, readWorkflow } from "../workflow.ts";
import { starterConfig } from "./config.ts";
import { configJsonSchema } from "./schema.ts";
import { toolchainSteps } from "./toolchain.ts";
import { type Outcome, type Part, type Texts, upgrade } from "./upgrade.ts";
import { ciNames, writeWorkflow } from "./workflow.ts";

export interface InitFacts {
  paths: string[];
  /** The texts of `toolchainPaths`. */
  manifests: Texts;
  workflows: Texts;
  /** The config, the workflow and whatever is in the install folder. */
  present: Texts;
  /** This release, with its built Action by file name. */
  release: { version: string; action: Texts };
}

/** What is left out stays as the present workflow and config have it. */
export interface InitChoices {
  action?: string;
  app?: boolean;
  agent?: AgentName;
}

/** What `init` says about a file or folder. */
interface Row {
  path: string;
  outcome: Outcome;
  note?: string;
}

export interface InitPlan {
  stack: Stack;
  /** Null when the present config has errors. */
  config: Config | null;
  /** As the workflow will be, which is not what was asked for if it was kept. */
  action: string;
  app: boolean;
  files: Row[];
  /** By path. Null deletes. */
  writes: Record<string, string | null>;
}

/** Keep a rule such as `*.js` from leaving the Action out of git, and the bundle from filling reviews. */
const GIT_FILES = { ".gitignore": "!*\n", ".gitattributes": "* linguist-generated text=auto eol=lf -filter\n" };

function hostingOf(text: string): { action?: string; app?: boolean } {
  const { value } = readWorkflow(text);
  const action = value && ownStep(value, "work")?.uses;
  return action ? { action, app: isForApp(value) } : {};
}

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

function folderFiles(action: Texts): Texts {
  const files = Object.entries({ ...action, ...GIT_FILES }).map(([name, text]) => [`${INSTALL_DIR}/${name}`, text]);
  return { ...Object.fromEntries(files), [SCHEMA_PATH]: json(configJsonSchema()) };
}

function workflowRow({ outcome }: Part, isHostingIgnored: boolean): Row {
  const note = `It has edits${isHostingIgnored ? ", so --action and --app were not applied" : ""}. To get what init would write, commit it, delete it and run this again; "git diff" then shows what to put back.`;
  return { path: WORKFLOW_PATH, outcome, note: outcome === "kept" ? note : undefined };
}

function configRow(exists: boolean, ignoredAgent: string | undefined): Row {
  const note = `It exists, so --agent was not applied. Set "agent: ${ignoredAgent}" in it, and run init again.`;
  return { path: CONFIG_PATH, outcome: exists ? "kept" : "created", note: ignoredAgent && note };
}

function folderRow({ outcome, edited: [edited] }: Part): Row {
  const note = `${edited} has edits, so nothing here was upgraded. Delete that file, or the folder, and run this again.`;
  return { path: INSTALL_DIR, outcome, note: edited && note };
}

/** Decides what `init` writes. It throws rather than put an older release over a newer one. */
export function planInit({ paths, manifests, workflows, present, release }: InitFacts, choices: InitChoices): InitPlan {
  const before = readRecord(present[RECORD_PATH]);
  if (before && isNewer(before.version, release.version))
    throw new Error(
      `Briefwright ${before.version} set this repository up, and this is ${release.version}. Update it, or delete ${INSTALL_DIR} to go back.`,
    );
  const recorded = (isWanted: (path: string) => boolean): Texts =>
    Object.fromEntries(Object.entries(before?.files ?? {}).filter(([path]) => isWanted(path)));

  const stack = detectStack(paths, manifests);
  const hasConfig = CONFIG_PATH in present;
  const configText = present[CONFIG_PATH] ?? starterConfig(stack, choices.agent ?? DEFAULT_AGENT);
  const config = readConfig(configText).value;

  const was = { ...before?.hosting, ...hostingOf(present[WORKFLOW_PATH] ?? "") };
  const asked = { action: choices.action ?? was.action ?? COPIED_ACTION, app: choices.app ?? was.app ?? false };
  const workflowText = writeWorkflow({
    ...asked,
    agent: config ? rowOf(config.agent) : undefined,
    toolchain: toolchainSteps(stack, manifests),
    ci: ciNames(workflows),
  });
  const workflow = upgrade(
    { [WORKFLOW_PATH]: workflowText },
    present,
    recorded((path) => path === WORKFLOW_PATH),
  );
  const hosting = workflow.outcome === "kept" ? { ...asked, ...was } : asked;

  const folder = upgrade(
    folderFiles(hosting.action === COPIED_ACTION ? release.action : {}),
    present,
    recorded((path) => path.startsWith(`${INSTALL_DIR}/`)),
  );
  const version = folder.outcome === "kept" ? (before?.version ?? "0") : release.version;
  const record: InstallRecord = { version, hosting, files: { ...workflow.digests, ...folder.digests } };
  const isRecorded = JSON.stringify(before) === JSON.stringify(record);

  const isHostingIgnored = hosting.action !== asked.action || hosting.app !== asked.app;
  const isAgentIgnored = hasConfig && choices.agent !== config?.agent;
  return {
    stack,
    config,
    ...hosting,
    files: [
      workflowRow(workflow, isHostingIgnored),
      configRow(hasConfig, isAgentIgnored ? choices.agent : undefined),
      folderRow(folder),
    ],
    writes: {
      ...folder.writes,
      ...workflow.writes,
      ...(!hasConfig && { [CONFIG_PATH]: configText }),
      // Last, so that a run which is cut short can be repeated.
      ...(!isRecorded && { [RECORD_PATH]: json(record) }),
    },
  };
}
