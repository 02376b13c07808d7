import type { State } from "../engine/state.ts";
import type { Host } from "../host/host.ts";
import { Branches } from "./branches.ts";
import type { FeatureContext, Setting } from "./context.ts";
import { signerFor } from "./conventions.ts";
import { observe } from "./observe/observe.ts";
import { perform } from "./perform/table.ts";
import { RunRecords } from "./run-records.ts";
import { readStored } from "./store.ts";
import { terminalWords } from "./terminal/words.ts";
import { ThreadStore } from "./thread.ts";

function contextOf(setting: Setting, state: State): FeatureContext {
  const { project } = setting;
  const threads = new ThreadStore(project, state.issue);
  const thread = threads.read();
  const branches = new Branches(project.root, thread, () => signerFor(setting, thread));
  const records = new RunRecords(project, state.issue);
  return { ...setting, state, threads, thread, branches, records };
}

/** Features that live in one git repository on this machine. */
export function localHost(setting: Setting): Host {
  return {
    async read(issue) {
      const stored = readStored(setting.project, issue);
      return {
        state: stored.state,
        ledger: stored.ledger,
        observe: (state) => observe(contextOf(setting, state), stored.ledger),
        save: async (state, ledger) => stored.save(state, ledger),
        perform: async ([effect], state) => [await perform(contextOf(setting, state), effect)],
        wordsFor: (state) => terminalWords(contextOf(setting, state)),
        showStatus: async () => undefined,
      };
    },
  };
}
