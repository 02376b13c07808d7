import { CONFIG_PATH, type Config } from "../../documents/config.ts";
import { readConfig } from "../../documents/read-config.ts";
import { decodeText } from "../../text/decode.ts";
import { errorAt, type Reading } from "../../text/finding.ts";
import { OLD_RECORD_PATH, RECORD_PATH, RUNNER_PATH, SWEEP_PATH, WORKFLOW_PATH } from "../paths.ts";
import { type InstallRecord, readRecord } from "../record.ts";
import { type Runner, readRunner } from "../runner.ts";
import { readWorkflow, type Workflow } from "../workflow.ts";

export const MISNAMED_CONFIG = CONFIG_PATH.replace(/yml$/, "yaml");

/** The files whose bytes `readInstallation` needs. */
export const INSTALLATION_PATHS = [
  CONFIG_PATH,
  MISNAMED_CONFIG,
  WORKFLOW_PATH,
  SWEEP_PATH,
  RUNNER_PATH,
  RECORD_PATH,
  OLD_RECORD_PATH,
];

/** Briefwright's files, in the work tree or on the default branch. */
export interface Installation {
  /** With whatever is in the install folder. */
  paths: string[];
  configText: string;
  config: Reading<Config>;
  workflowText: string;
  workflow: Reading<Workflow>;
  /** Undefined when there is no such file. */
  runner?: Reading<Runner>;
  record: InstallRecord | null;
}

export function readInstallation(files: Record<string, Uint8Array>, folder: string[]): Installation {
  const decoded = (path: string): Reading<string> => decodeText(files[path] ?? new Uint8Array());
  const [configFile, workflowFile] = [decoded(CONFIG_PATH), decoded(WORKFLOW_PATH)];
  const config = configFile.value === null ? { value: null, findings: [] } : readConfig(configFile.value);
  const isUtf8 = workflowFile.findings.length === 0 && !files[WORKFLOW_PATH]?.includes(0);
  const notUtf8 = errorAt(1, "encoding", "The file is not UTF-8, which GitHub may refuse. Save it as UTF-8.");
  return {
    paths: [...Object.keys(files), ...folder],
    configText: configFile.value ?? "",
    config: { value: config.value, findings: [...configFile.findings, ...config.findings] },
    workflowText: workflowFile.value ?? "",
    workflow: isUtf8 ? readWorkflow(workflowFile.value ?? "") : { value: null, findings: [notUtf8] },
    runner: files[RUNNER_PATH] && readRunner(decoded(RUNNER_PATH).value ?? ""),
    record: readRecord(decoded(RECORD_PATH in files ? RECORD_PATH : OLD_RECORD_PATH).value ?? ""),
  };
}
