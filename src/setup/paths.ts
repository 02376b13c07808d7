import { WORKFLOW_FILE } from "../engine/names.ts";

export const WORKFLOWS_DIR = ".github/workflows";
export const WORKFLOW_PATH = `${WORKFLOWS_DIR}/${WORKFLOW_FILE}`;

/** Holds what `init` keeps up to date: the copy of the Action, the config's schema and the record. */
export const INSTALL_DIR = ".github/briefwright";
export const RECORD_PATH = `${INSTALL_DIR}/installed.json`;
export const SCHEMA_PATH = `${INSTALL_DIR}/config.schema.json`;

/** How the workflow names the copy in `uses`. */
export const COPIED_ACTION = `./${INSTALL_DIR}`;
