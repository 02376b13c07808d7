import type { Model } from "../agents/model.ts";
import type { Config } from "../documents/config.ts";
import type { State } from "../engine/state.ts";
import type { Branches } from "./branches.ts";
import type { Project } from "./project.ts";
import type { RunRecords } from "./run-records.ts";
import type { Thread, ThreadStore } from "./thread.ts";

export interface Setting {
  project: Project;
  config: Config;
  /** Who is at the terminal, as the decision log names them. */
  person: string;
  /** Flags that the hints repeat. */
  flags: string;
  createModel: () => Promise<Model | null>;
  /** The tasks that may start now. Undefined for all. */
  onlyTasks: (state: State) => string[] | undefined;
}

/** What reading or changing one feature needs. */
export interface FeatureContext extends Setting {
  state: State;
  thread: Thread;
  threads: ThreadStore;
  branches: Branches;
  records: RunRecords;
}
