import { join } from "node:path";
import type { Ledger } from "../engine/ledger.ts";
import { initialState, type State } from "../engine/state.ts";
import { UnreadableState } from "../host/host.ts";
import { LEDGER_PATH, parseLedger, parseState, serialize, statePath } from "../host/stored.ts";
import type { Project } from "./project.ts";
import { Versions } from "./versions.ts";

export interface Stored {
  state: State;
  ledger: Ledger;
  /** Compare-and-swap against this reading. */
  save: (state: State, ledger: Ledger) => boolean;
}

function readLatest<T>({ home }: Project, read: (versions: Versions, version: number) => T): T {
  const versions = new Versions(join(home, "state"));
  const version = versions.latest();
  try {
    return read(versions, version);
  } catch (error) {
    if (!(error instanceof UnreadableState)) throw error;
    const cause = error.message.replace(/ Restore it .*/, " The folders beside it hold earlier versions to restore.");
    throw new UnreadableState(`In ${versions.pathOf(version)}, ${cause}`);
  }
}

export function readLedger(project: Project): Ledger {
  return readLatest(project, (versions, version) => parseLedger(versions.read(version, LEDGER_PATH)));
}

/** The same files as on GitHub's state branch. */
export function readStored(project: Project, issue: number, title = ""): Stored {
  return readLatest(project, (versions, version) => {
    const text = versions.read(version, statePath(issue));
    return {
      state: text === null ? initialState(issue, title) : parseState(issue, text),
      ledger: parseLedger(versions.read(version, LEDGER_PATH)),
      save: (state, ledger) =>
        versions.write(version, { [statePath(issue)]: serialize(state), [LEDGER_PATH]: serialize(ledger) }),
    };
  });
}

export function changeState(project: Project, issue: number, change: (state: State) => State): void {
  for (;;) {
    const { state, ledger, save } = readStored(project, issue);
    if (save(change(state), ledger)) return;
  }
}
