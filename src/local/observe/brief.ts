import { structuredPatch } from "diff";
import { contractBreaks } from "../../documents/memory/breaks.ts";
import { type Contracts, contractsOf } from "../../documents/memory/contracts.ts";
import { BRIEFS_DIR, documentPath, featureBranch } from "../../documents/paths.ts";
import { readBrief } from "../../documents/read-brief.ts";
import type { Document, Facts } from "../../engine/facts.ts";
import { hasEnded, type Ledger } from "../../engine/ledger.ts";
import { git } from "../../system/git.ts";
import { readTexts } from "../files.ts";
import type { Scene } from "../scene.ts";

/** The contracts of the features on the base branch, oldest first, and then of the local ones in flight. */
async function knownContracts(
  { project, state }: Scene,
  ledger: Ledger,
  base: string,
): Promise<{ issue: number; contracts: Contracts }[]> {
  const folders = await git(project.root, ["ls-tree", "-z", "--name-only", base, `${BRIEFS_DIR}/`]);
  const merged = folders
    .split("\0")
    .map((path) => path.slice(BRIEFS_DIR.length + 1))
    .map((feature) => ({ issue: Number.parseInt(feature, 10), ref: base, feature }))
    .filter(({ issue, feature }) => issue > 0 && !feature.includes("\n"))
    .sort((first, second) => first.issue - second.issue);
  const inFlight = ledger.features
    .filter((entry) => !hasEnded(entry))
    .map(({ issue, feature }) => ({ issue, ref: `refs/heads/${featureBranch(feature)}`, feature }));
  const others = [...merged, ...inFlight].filter(({ issue }) => issue !== state.issue);
  const texts = await readTexts(
    project.root,
    others.map(({ ref, feature }) => `${ref}:${documentPath(feature, "brief")}`),
  );
  return others.flatMap(({ issue }, index) => {
    const brief = texts[index] ? readBrief(texts[index]).value : null;
    return brief ? [{ issue, contracts: contractsOf(brief) }] : [];
  });
}

export async function observeBrief(
  scene: Scene,
  ledger: Ledger,
  base: string,
  brief: Document | null,
): Promise<Pick<Facts, "briefDiff" | "contractBreaks">> {
  const { state, project } = scene;
  if (!brief || brief.id === state.seen.brief) return { briefDiff: null, contractBreaks: null };
  const earlierId = state.locked?.brief ?? state.seen.brief;
  const [earlier] = await readTexts(project.root, earlierId === null ? [] : [earlierId]);
  const patch = earlier
    ? structuredPatch("", "", earlier, brief.text, "", "", { context: 1, maxEditLength: 2000 })
    : null;
  const own = readBrief(brief.text).value;
  const breaks = own?.sections.contracts
    ? contractBreaks(contractsOf(own), await knownContracts(scene, ledger, base))
    : [];
  return {
    briefDiff: patch?.hunks.map(({ lines }) => lines.join("\n")).join("\n…\n") || null,
    contractBreaks: breaks.map(({ message }) => message),
  };
}
