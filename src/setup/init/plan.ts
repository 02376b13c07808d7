import { CONFIG_PATH, type Config } from "../../documents/config.ts";
import { readConfig } from "../../documents/read-config.ts";
import { type Learned, learn } from "../learn/learn.ts";
import {
  COPIED_ACTION,
  INSTALL_DIR,
  OLD_RECORD_PATH,
  RECORD_PATH,
  RUNNER_PATH,
  SWEEP_PATH,
  WORKFLOW_PATH,
} from "../paths.ts";
import { type InstallRecord, isNewer, readRecord } from "../record.ts";
import type { Repository } from "../repository.ts";
import { runnerOf } from "../runner.ts";
import { isForApp, ownStep, readWorkflow, type Workflow } from "../workflow.ts";
import { type ModelChoices, starterConfig } from "./config.ts";
import { folderFiles, generatedJson } from "./folder.ts";
import { houseStyle, policiesIn } from "./house-style.ts";
import { planRunner } from "./runner.ts";
import { type Outcome, type Part, type Texts, upgrade } from "./upgrade.ts";
import { ciNames, writeSweep, writeWorkflow } from "./workflow.ts";

export interface InitFacts {
  repository: Repository;
  /** The config, the runner's file, the workflow and whatever is in the install folder. */
  present: Texts;
  /** This release, with its built Action by file name. */
  release: { version: string; action: Texts };
}

/** What is left out stays as the present workflow and config have it. */
export interface InitChoices extends ModelChoices {
  action?: string;
  app?: boolean;
}

/** What `init` says about a file or folder. */
interface Row {
  path: string;
  outcome: Outcome;
  note?: string;
}

export interface InitPlan {
  learned: Learned;
  /** Null when the present config has errors. */
  config: Config | null;
  /** As the workflow will be, which is not what was asked for if it was kept. */
  action: string;
  app: boolean;
  /** The repository's tools that may object to what was written. */
  policies: string[];
  files: Row[];
  /** By path. Null deletes. */
  writes: Record<string, string | null>;
}

function hostingOf(value: Workflow | null): { action?: string; app?: boolean } {
  const action = value && ownStep(value, "work")?.uses;
  return action ? { action, app: isForApp(value) } : {};
}

function workflowRow({ outcome }: Part, isHostingIgnored: boolean): Row {
  const note = `It has edits${isHostingIgnored ? ", so --action and --app were not applied" : ""}. Steps, services, variables and the runner belong in ${RUNNER_PATH}. Then commit the workflow, delete it and run this again; "git diff" shows what else to put back.`;
  return { path: WORKFLOW_PATH, outcome, note: outcome === "kept" ? note : undefined };
}

function sweepRows({ outcome }: Part, isUnwanted: boolean): Row[] {
  if (outcome === "kept")
    return [{ path: SWEEP_PATH, outcome, note: "It has edits. To renew it, delete it and run this again." }];
  if (!isUnwanted) return [{ path: SWEEP_PATH, outcome }];
  return outcome === "unchanged"
    ? []
    : [{ path: SWEEP_PATH, outcome, note: "It is no longer needed, and was deleted." }];
}

const FLAG_OF_KEY = { agent: "--agent", cloud: "--cloud", cloud_login: "--oidc" };

function configRow(exists: boolean, choices: ModelChoices, config: Config | null): Row {
  const keys = Object.keys(FLAG_OF_KEY) as (keyof ModelChoices)[];
  const notes = keys
    .filter((key) => exists && choices[key] && choices[key] !== config?.[key])
    .map(
      (key) =>
        `It exists, so ${FLAG_OF_KEY[key]} was not applied. Set "${key}: ${choices[key]}" in it, and run init again.`,
    );
  return { path: CONFIG_PATH, outcome: exists ? "kept" : "created", note: notes.join(" ") || undefined };
}

function folderRow({ outcome, edited: [edited] }: Part): Row {
  const note = `${edited} has edits, so nothing here was upgraded. Delete that file, or the folder, and run this again.`;
  return { path: INSTALL_DIR, outcome, note: edited && note };
}

/** Decides what `init` writes. It throws rather than put an older release over a newer one. */
export function planInit({ repository, present, release }: InitFacts, choices: InitChoices): InitPlan {
  const before = readRecord(present[RECORD_PATH] ?? present[OLD_RECORD_PATH]);
  if (before && isNewer(before.version, release.version))
    throw new Error(
      `Briefwright ${before.version} set this repository up, and this is ${release.version}. Update it, or delete ${INSTALL_DIR} to go back.`,
    );
  const recorded = (isWanted: (path: string) => boolean): Texts =>
    Object.fromEntries(Object.entries(before?.files ?? {}).filter(([path]) => isWanted(path)));

  const installed = readWorkflow(present[WORKFLOW_PATH] ?? "").value;
  const was = { ...before?.hosting, ...hostingOf(installed) };
  const asked = { action: choices.action ?? was.action ?? COPIED_ACTION, app: choices.app ?? was.app ?? false };

  const learned = learn(repository);
  const style = houseStyle(repository);
  const hasConfig = CONFIG_PATH in present;
  const isCurrent = asked.action === COPIED_ACTION && !asked.app;
  const configText = present[CONFIG_PATH] ?? style(starterConfig(learned, choices, isCurrent));
  const config = readConfig(configText).value;

  const { runner, ...runnerFile } = planRunner({
    learned,
    config,
    style,
    isNewConfig: !hasConfig,
    text: present[RUNNER_PATH],
    recorded: before?.files[RUNNER_PATH],
    inherited: installed && !(RECORD_PATH in present) ? runnerOf(installed, "work") : {},
  });
  const workflow = upgrade(
    { [WORKFLOW_PATH]: style(writeWorkflow({ ...asked, config, runner, ci: ciNames(repository) })) },
    present,
    recorded((path) => path === WORKFLOW_PATH),
  );
  const hosting = workflow.outcome === "kept" ? { ...asked, ...was } : asked;
  // The app sweeps by itself, and so does an edited workflow of version 1.
  const hasOwnSweep = hosting.app || (workflow.outcome === "kept" && "schedule" in (installed?.on ?? {}));
  const sweep = upgrade(
    hasOwnSweep ? {} : { [SWEEP_PATH]: style(writeSweep(hosting.action, config)) },
    present,
    recorded((path) => path === SWEEP_PATH),
  );

  const files = folderFiles(hosting.action === COPIED_ACTION ? release.action : undefined, configText);
  const folder = upgrade(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [path, path.endsWith(".yml") ? style(text) : text])),
    present,
    recorded((path) => path.startsWith(`${INSTALL_DIR}/`)),
  );
  const record: InstallRecord = {
    version: folder.outcome === "kept" ? (before?.version ?? "0") : release.version,
    hosting,
    files: {
      ...workflow.digests,
      ...sweep.digests,
      ...(runnerFile.digest && { [RUNNER_PATH]: runnerFile.digest }),
      ...folder.digests,
    },
  };
  const isRecorded = RECORD_PATH in present && JSON.stringify(before) === JSON.stringify(record);

  const isHostingIgnored = hosting.action !== asked.action || hosting.app !== asked.app;
  return {
    learned,
    config,
    ...hosting,
    policies: policiesIn(repository),
    files: [
      workflowRow(workflow, isHostingIgnored),
      configRow(hasConfig, choices, config),
      folderRow(folder),
      ...(runnerFile.outcome ? [{ path: RUNNER_PATH, outcome: runnerFile.outcome, note: runnerFile.note }] : []),
      ...sweepRows(sweep, hasOwnSweep),
    ],
    writes: {
      ...folder.writes,
      ...(runnerFile.write && { [RUNNER_PATH]: runnerFile.write }),
      ...workflow.writes,
      ...sweep.writes,
      ...(!hasConfig && { [CONFIG_PATH]: configText }),
      // Last, so that a run which is cut short can be repeated.
      ...(!isRecorded && { [RECORD_PATH]: generatedJson(record) }),
      ...(OLD_RECORD_PATH in present && { [OLD_RECORD_PATH]: null }),
    },
  };
}
