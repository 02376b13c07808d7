import { structuredPatch } from "diff";
import * as z from "zod";
import { contractBreaks } from "../../documents/memory/breaks.ts";
import { type Contracts, contractsOf } from "../../documents/memory/contracts.ts";
import { BRIEFS_DIR, documentPath, featureBranch } from "../../documents/paths.ts";
import { readBrief } from "../../documents/read-brief.ts";
import type { Document, Facts } from "../../engine/facts.ts";
import { hasEnded, type Ledger } from "../../engine/ledger.ts";
import type { State } from "../../engine/state.ts";
import type { Repository } from "../client.ts";
import { asText, readBlob, readFiles } from "../files.ts";
import { queryRepository } from "../graphql.ts";

function contractsIn(text: string): Contracts | null {
  const brief = readBrief(text).value;
  return brief && contractsOf(brief);
}

/** The contracts of merged features, oldest first, and then of those in flight. */
async function knownContracts(
  repository: Repository,
  state: State,
  ledger: Ledger,
): Promise<{ issue: number; contracts: Contracts }[]> {
  const { folder } = await queryRepository(
    repository,
    `folder: object(expression: "HEAD:${BRIEFS_DIR}") { ... on Tree { entries { name } } }`,
    z.object({ folder: z.object({ entries: z.array(z.object({ name: z.string() })).default([]) }).nullable() }),
  );
  const merged = (folder?.entries ?? []).map(({ name }) => ({
    issue: Number.parseInt(name, 10),
    ref: "HEAD",
    feature: name,
  }));
  const inFlight = ledger.features
    .filter((entry) => !hasEnded(entry))
    .map(({ issue, feature }) => ({ issue, ref: featureBranch(feature), feature }));
  // The ledger has the order in which recent features merged. Those that it has forgotten are older still.
  const place = (issue: number): number => ledger.features.findIndex((entry) => entry.issue === issue);
  merged.sort((first, second) => place(first.issue) - place(second.issue) || first.issue - second.issue);
  const others = [...merged, ...inFlight].filter(({ issue }) => issue > 0 && issue !== state.issue);
  const briefs = await readFiles(
    repository,
    others.map(({ ref, feature }) => ({ ref, path: documentPath(feature, "brief") })),
  );
  return others.flatMap(({ issue }, index) => {
    const contracts = briefs[index] && contractsIn(asText(briefs[index]));
    return contracts ? [{ issue, contracts }] : [];
  });
}

function diffOf(before: string, after: string): string | null {
  const patch = structuredPatch("", "", before, after, "", "", { context: 1, maxEditLength: 2000 });
  return patch?.hunks.map(({ lines }) => lines.join("\n")).join("\n…\n") || null;
}

/** What a changed brief means: how it differs, and which contracts of other features it breaks. */
export async function observeBrief(
  repository: Repository,
  state: State,
  ledger: Ledger,
  brief: Document | null,
): Promise<Pick<Facts, "briefDiff" | "contractBreaks">> {
  if (!brief || brief.id === state.seen.brief) return { briefDiff: null, contractBreaks: null };
  const earlierId = state.locked?.brief ?? state.seen.brief;
  const earlier = earlierId === null ? null : asText(await readBlob(repository, earlierId));
  const own = readBrief(brief.text).value?.sections.contracts ? contractsIn(brief.text) : null;
  const breaks = own ? contractBreaks(own, await knownContracts(repository, state, ledger)) : [];
  return { briefDiff: earlier && diffOf(earlier, brief.text), contractBreaks: breaks.map(({ message }) => message) };
}
