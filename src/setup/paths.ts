import { SWEEP_FILE, WORKFLOW_FILE } from "../engine/names.ts";

export const WORKFLOWS_DIR = ".github/workflows";
export const WORKFLOW_PATH = `${WORKFLOWS_DIR}/${WORKFLOW_FILE}`;
export const SWEEP_PATH = `${WORKFLOWS_DIR}/${SWEEP_FILE}`;

/** Holds what `init` keeps up to date: the copy of the Action, the config's schema and the record. */
export const INSTALL_DIR = ".github/briefwright";
/** Both are JSON. Their names do not say so, because no one layout would suit every repository's formatter. */
export const RECORD_PATH = `${INSTALL_DIR}/installed.lock`;
export const SCHEMA_PATH = `${INSTALL_DIR}/config.schema`;
/** Where earlier releases put them. */
export const OLD_RECORD_PATH = `${INSTALL_DIR}/installed.json`;
export const OLD_SCHEMA_PATH = `${SCHEMA_PATH}.json`;

export const RUNNER_PATH = ".github/briefwright-runner.yml";

/** How the workflow names the copy in `uses`. */
export const COPIED_ACTION = `./${INSTALL_DIR}`;

/** Whether a path is a part of the packed Action. Among texts, such a file is held in base64. */
export function isPacked(path: string): boolean {
  return path.startsWith(`${INSTALL_DIR}/bundle-`);
}

/** What to write to disk for a file that is held as text. */
export function contentOf(path: string, text: string): string | Buffer {
  return isPacked(path) ? Buffer.from(text, "base64") : text;
}
