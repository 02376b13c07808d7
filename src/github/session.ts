import type { Model } from "../agents/model.ts";
import type { Config } from "../documents/config.ts";
import type { FinishedRun } from "../engine/facts.ts";
import type { State } from "../engine/state.ts";
import type { Repository } from "./client.ts";

/** What a host gives the engine to work with. */
export interface Connection {
  repository: Repository;
  createModel: (config: Config) => Promise<Model | null>;
  /** Pull requests opened with the workflow's own token start no CI, which their text then explains. */
  usesWorkflowToken: boolean;
}

/** A connection for one waking, with what has been learnt during it. */
export interface Session extends Connection {
  judgedRun: number | null;
  /** Someone whose permission matters though no comment names them. */
  presser: string | null;
  permissions: Map<string, boolean | null>;
  finishedRuns: Map<number, FinishedRun>;
}

/** What an effect is performed with. */
export interface Scene extends Session {
  state: State;
  config: Config;
  defaultBranch: string;
  defaultHead: string;
}
