import type { Step } from "../outline.ts";
import { pack, stretchesOf } from "../text/lists.ts";
import { ancestorsOf, type Item } from "./items.ts";

/** A one-line step weighs 1. These are the weights of a group that the author made, and of one that we make. */
const AUTHORS_LIMIT = 24;
const OWN_LIMIT = 12;
const MOST_BATCHES = 30;
/** The weight of a step that is a task by itself. */
export const WHOLE_TASK = AUTHORS_LIMIT + 1;

export const PHASE =
  /^\W{0,6}(?:phase|fase|stage|milestone|sprint|étape|阶段|階段|フェーズ|этап|фаза) ?(\d{1,3}(?:\.\d{1,3})?[a-z]?)\b/iu;

export interface Leaf {
  item: Item;
  step: Step;
  weight: number;
}

/** The steps of one pull request, and the heading or parent that they stand under. */
export interface Batch {
  leaves: Leaf[];
  under: Item | undefined;
  /** Whether it holds all that stands under it. */
  isWhole: boolean;
}

function weightOf(leaves: Leaf[]): number {
  return leaves.reduce((sum, { weight }) => sum + weight, 0);
}

function merged(batches: Batch[], under: Item | undefined, limit: number): Batch[] {
  return pack(batches, ({ leaves }) => weightOf(leaves), limit).flatMap((bin) =>
    bin.length === 1 ? bin : { leaves: bin.flatMap(({ leaves }) => leaves), under, isWhole: false },
  );
}

function split(leaves: Leaf[], depth: number, under: Item | undefined): Batch[] {
  const containerOf = ({ item }: Leaf, level = depth): Item | undefined => ancestorsOf(item)[level];
  const stretches = stretchesOf(leaves, containerOf);
  return stretches.flatMap((stretch) => {
    const container = containerOf(stretch[0]);
    if (!container) {
      const bins = pack(stretch, ({ weight }) => weight, OWN_LIMIT);
      return bins.map((bin) => ({ leaves: bin, under, isWhole: bin.length === leaves.length }));
    }
    const isPhase = PHASE.test(container.title);
    const holdsPhases = !isPhase && stretch.some((leaf) => PHASE.test(containerOf(leaf, depth + 1)?.title ?? ""));
    // A title, or a lone "Tasks" heading, groups nothing.
    const isWrapper = stretches.length === 1 && !isPhase && container.mark === null && !/^\d/.test(container.title);
    if (holdsPhases || isWrapper) return split(stretch, depth + 1, container);
    if (weightOf(stretch) <= AUTHORS_LIMIT) return { leaves: stretch, under: container, isWhole: true };
    return merged(split(stretch, depth + 1, container), container, AUTHORS_LIMIT);
  });
}

/** Checks that a person has yet to make are a task of their own. */
function cutAtCheckpoints(batch: Batch): Batch[] {
  const stretches = stretchesOf(batch.leaves, ({ step }) => step.done || step.kind === "auto");
  return stretches.length === 1 ? [batch] : stretches.map((leaves) => ({ ...batch, leaves, isWhole: false }));
}

/** Groups steps as their author did, by phase, heading or parent. Large groups are cut, and very many small ones joined. */
export function batchesOf(leaves: Leaf[]): Batch[] {
  const batches = split(leaves, 0, undefined);
  return (batches.length > MOST_BATCHES ? merged(batches, undefined, OWN_LIMIT) : batches).flatMap(cutAtCheckpoints);
}
