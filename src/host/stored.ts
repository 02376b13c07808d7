import * as z from "zod";
import { emptyLedger, LEDGER_FORMAT, type Ledger, ledgerSchema } from "../engine/ledger.ts";
import { STATE_FORMAT, type State, stateSchema } from "../engine/state.ts";
import { UnreadableState } from "./host.ts";
import { fromLayout, toLayout } from "./stored-layout.ts";
import { parseKeepingUnknownFields } from "./unknown-fields.ts";

export const LEDGER_PATH = "ledger.json";

export type StoredState = State & { problem: string | null };

export function statePath(issue: number): string {
  return `issues/${issue}.json`;
}

export function serialize(value: State | Ledger): string {
  return `${JSON.stringify("issue" in value ? toLayout(value) : value, null, 1)}\n`;
}

function parseStored<T>(
  path: string,
  text: string,
  newestFormat: number,
  parse: (json: unknown) => z.ZodSafeParseResult<T>,
): T {
  const damaged = (why: string): Error =>
    new UnreadableState(`${path} is damaged (${why}). Restore it from the state branch's history.`);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw damaged("it is not JSON");
  }
  const format = z.object({ format: z.number() }).safeParse(json).data?.format ?? 0;
  if (format > newestFormat) {
    throw new UnreadableState(
      `${path} has format ${format}, and this version reads up to ${newestFormat}. Update Briefwright.`,
    );
  }
  const { data, error } = parse(json);
  if (error) throw damaged(`${error.issues[0]?.path.join(".")}: ${error.issues[0]?.message}`);
  return data;
}

export function parseState(issue: number, text: string): StoredState {
  return parseStored(statePath(issue), text, STATE_FORMAT, (json) =>
    parseKeepingUnknownFields(stateSchema, fromLayout(json)),
  );
}

export function parseLedger(text: string | null): Ledger {
  if (text === null) return emptyLedger();
  return parseStored(LEDGER_PATH, text, LEDGER_FORMAT, (json) => parseKeepingUnknownFields(ledgerSchema, json));
}
