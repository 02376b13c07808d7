import { pack, runsOf } from "../text/lists.ts";
import { ancestorsOf, type Item } from "./items.ts";

/** A one-line step weighs 1. These are the weights of a group that the author made, and of one that we make. */
const AUTHORS_LIMIT = 24;
const OWN_LIMIT = 12;
const MOST_BATCHES = 30;

export const PHASE =
  /^\W{0,6}(?:phase|fase|stage|milestone|sprint|étape|阶段|階段|フェーズ|этап|фаза) ?(\d{1,3}(?:\.\d{1,3})?[a-z]?)\b/iu;

export interface Leaf {
  item: Item;
  weight: number;
}

/** The steps of one pull request, and the heading or parent that they stand under. */
export interface Batch<Member extends Leaf> {
  leaves: Member[];
  under: Item | undefined;
  /** Whether it holds all that stands under it. */
  isWhole: boolean;
}

function weightOf(leaves: Leaf[]): number {
  return leaves.reduce((sum, { weight }) => sum + weight, 0);
}

function merged<Member extends Leaf>(
  batches: Batch<Member>[],
  under: Item | undefined,
  limit: number,
): Batch<Member>[] {
  return pack(batches, ({ leaves }) => weightOf(leaves), limit).flatMap((bin) =>
    bin.length === 1 ? bin : { leaves: bin.flatMap(({ leaves }) => leaves), under, isWhole: false },
  );
}

function split<Member extends Leaf>(leaves: Member[], depth: number, under: Item | undefined): Batch<Member>[] {
  const containerOf = ({ item }: Leaf, level = depth): Item | undefined => ancestorsOf(item)[level];
  const runs = runsOf(leaves, containerOf);
  return runs.flatMap((run) => {
    const container = containerOf(run[0]);
    if (!container) {
      const bins = pack(run, ({ weight }) => weight, OWN_LIMIT);
      return bins.map((bin) => ({ leaves: bin, under, isWhole: bin.length === leaves.length }));
    }
    const isPhase = PHASE.test(container.title);
    const holdsPhases = !isPhase && run.some((leaf) => PHASE.test(containerOf(leaf, depth + 1)?.title ?? ""));
    // A title, or a lone "Tasks" heading, groups nothing.
    const isWrapper = runs.length === 1 && !isPhase && container.mark === null && !/^\d/.test(container.title);
    if (holdsPhases || isWrapper) return split(run, depth + 1, container);
    if (weightOf(run) <= AUTHORS_LIMIT) return { leaves: run, under: container, isWhole: true };
    return merged(split(run, depth + 1, container), container, AUTHORS_LIMIT);
  });
}

/** Groups steps as their author did, by phase, heading or parent. Large groups are cut, and very many small ones joined. */
export function batchesOf<Member extends Leaf>(leaves: Member[]): Batch<Member>[] {
  const batches = split(leaves, 0, undefined);
  return batches.length > MOST_BATCHES ? merged(batches, undefined, OWN_LIMIT) : batches;
}
