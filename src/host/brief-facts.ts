import { structuredPatch } from "diff";
import { contractBreaks } from "../documents/memory/breaks.ts";
import { type Contracts, contractsOf } from "../documents/memory/contracts.ts";
import { BRIEFS_DIR, documentPath, featureBranch } from "../documents/paths.ts";
import { readBrief } from "../documents/read-brief.ts";
import type { Document, Facts } from "../engine/facts.ts";
import { hasEnded, type Ledger } from "../engine/ledger.ts";
import type { State } from "../engine/state.ts";
import { asText, type Reader } from "./reader.ts";

interface Surroundings {
  reader: Reader;
  /** Where merged features are. */
  base: string;
  state: State;
  ledger: Ledger;
}

/** The contracts of merged features, oldest first, and then of those in flight. */
async function knownContracts({
  reader,
  base,
  state,
  ledger,
}: Surroundings): Promise<{ issue: number; contracts: Contracts }[]> {
  // The ledger has the order in which recent features merged. Those that it has forgotten are older still.
  const place = (issue: number): number => ledger.features.findIndex((entry) => entry.issue === issue);
  const merged = (await reader.folder(base, BRIEFS_DIR))
    .map((feature) => ({ issue: Number.parseInt(feature, 10), ref: base, feature }))
    .filter(({ issue }) => issue > 0)
    .sort((first, second) => place(first.issue) - place(second.issue) || first.issue - second.issue);
  const inFlight = ledger.features
    .filter((entry) => !hasEnded(entry))
    .map(({ issue, feature }) => ({ issue, ref: featureBranch(feature), feature }));
  const others = [...merged, ...inFlight].filter(({ issue }) => issue !== state.issue);
  const briefs = await reader.files(others.map(({ ref, feature }) => ({ ref, path: documentPath(feature, "brief") })));
  return others.flatMap(({ issue }, index) => {
    const brief = briefs[index] && readBrief(asText(briefs[index])).value;
    return brief ? [{ issue, contracts: contractsOf(brief) }] : [];
  });
}

function diffOf(before: string, after: string): string | null {
  const patch = structuredPatch("", "", before, after, "", "", { context: 1, maxEditLength: 2000 });
  return patch?.hunks.map(({ lines }) => lines.join("\n")).join("\n…\n") || null;
}

/** What a changed brief means: how it differs, and which contracts of other features it breaks. */
export async function observeBrief(
  around: Surroundings,
  brief: Document | null,
): Promise<Pick<Facts, "briefDiff" | "contractBreaks">> {
  const { reader, state } = around;
  if (!brief || brief.id === state.seen.brief) return { briefDiff: null, contractBreaks: null };
  const earlierId = state.locked?.brief ?? state.seen.brief;
  const earlier = earlierId === null ? null : await reader.blob(earlierId);
  const own = readBrief(brief.text).value;
  const breaks = own?.sections.contracts ? contractBreaks(contractsOf(own), await knownContracts(around)) : [];
  return {
    briefDiff: earlier && diffOf(asText(earlier), brief.text),
    contractBreaks: breaks.map(({ message }) => message),
  };
}
