import type { Model } from "../agents/model.ts";
import type { Config } from "../documents/config.ts";
import type { Conventions } from "../documents/conventions.ts";
import type { Outcome } from "../engine/effects.ts";
import type { Facts, FinishedRun } from "../engine/facts.ts";
import type { State } from "../engine/state.ts";
import type { Signs } from "../engine/wake.ts";
import type { Repository } from "./client.ts";
import type { OwnRun } from "./run-ending.ts";
import type { ListedRun } from "./runs.ts";

/** What a host gives the engine to work with. */
export interface Connection {
  repository: Repository;
  createModel: (config: Config) => Promise<Model | null>;
  /** Pull requests opened with the workflow's own token start no CI, which their text then explains. */
  usesWorkflowToken: boolean;
  ownRun?: OwnRun;
}

/** A connection for one waking, with what has been learnt during it. */
export interface Session extends Connection {
  judgedRun: number | null;
  /** Someone whose permission matters though no comment names them. */
  presser: string | null;
  /** The key of the remark that this waking is for. */
  wokenBy?: string;
  /** Of the repository's own workflows, once they have been read. */
  triggers?: Record<string, unknown>[];
  /** What every reading from now on must show. */
  signs: Signs & { revision?: number };
  permissions: Map<string, Promise<boolean | null>>;
  /** A run that ends later wakes the engine again, so one listing serves. */
  listedRuns: ListedRun[] | null;
  /** Those that this waking dispatched. They need no listing, for the same reason. */
  startedRuns: ListedRun[];
  finishedRuns: Map<number, FinishedRun>;
  /** The state that was last stored, and the outcomes since. They tell the next reading what to ask for. */
  expected?: { state: State; outcomes: Outcome[] };
  /** Set when the status comment went out with a state that was then not stored. */
  isStatusWrong?: boolean;
}

/** GraphQL's ids. Those of comments are by their number, and only for the latest on the issue. */
export interface NodeIds {
  repository: string;
  issue: string | undefined;
  comments: Map<number, string>;
  /** Of those on the issue, by name. */
  labels: Map<string, string>;
}

/** What an effect is performed with. */
export interface FeatureContext extends Session {
  state: State;
  config: Config;
  conventions: Conventions;
  trusted: Facts["base"];
  ids: NodeIds;
  readBase: () => Promise<Facts["base"]>;
}
