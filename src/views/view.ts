import type { Facts } from "../engine/facts.ts";
import type { State } from "../engine/state.ts";

/** How a host names things, and the sentences that differ between an issue and a terminal. All of it is Markdown. */
export interface HostWords {
  /** A command as it is typed here, from what would follow `/brief`. */
  command: (words: string) => string;
  pull: (number: number) => string;
  /** Each of these shows `label`, and the way to the thing. */
  file: (label: string, path: string) => string;
  run: (label: string, id: number) => string;
  /** A line of the feature's code, or with `ref` of another commit or branch. */
  line: (path: string, line: number, ref?: string) => string;
  featureBranch: string;
  /** The verbs for giving a command, and for giving one as an answer. */
  send: string;
  reply: string;
  hasLabels: boolean;
  /** The command that goes on after a problem is fixed. */
  goOn: string;
  askForPlan: string;
  afterReadingBrief: string;
  approveToStart: string;
  takeFeature: (name: string) => string;
  needsPerson: string;
  untilFixed: string;
  inDraft: (pull: number) => string;
  mergeRefused: (pull: number) => string;
  afterMergeRefused: string;
  whileCancelling: string;
  startParts: string;
  provideSecret: string;
  noSecrets: string;
  fixTask: string;
  fixFeature: string;
  afterDailyBudget: string;
  /** Where an edit of the config has to be for it to count. */
  configPlace: string;
}

/** What a notice is put into words with. `state` is the feature once all of the turn's rules have run. */
export interface View {
  state: State;
  facts: Facts;
  host: HostWords;
}

/** One function for each kind. */
export type Writers<Data extends { kind: string }, Context = View> = {
  [Kind in Data["kind"]]: (data: Data & { kind: Kind }, context: Context) => string;
};

export function write<Data extends { kind: string }, Context>(
  writers: Writers<Data, Context>,
  data: Data,
  context: Context,
): string {
  return (writers[data.kind as Data["kind"]] as (data: Data, context: Context) => string)(data, context);
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
