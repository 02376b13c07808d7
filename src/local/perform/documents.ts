import type { Change } from "../../change/change.ts";
import { featureBranch } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { styled } from "../../engine/subjects.ts";
import { blobIdsOf, filesOnTopOf, startsBranch } from "../../host/documents.ts";
import { baseHead } from "../base.ts";
import type { FeatureContext } from "../context.ts";
import { readConventions } from "../conventions.ts";
import { readerOf } from "../files.ts";

async function changeOnTopOf(context: FeatureContext, base: string, effect: EffectOf<"commit">): Promise<Change> {
  const files = await filesOnTopOf(readerOf(context.project.root), context.state.feature, base, effect);
  return {
    base,
    files: files.map(({ path, text }) => ({ path, mode: "100644", content: Buffer.from(text).toString("base64") })),
  };
}

export async function commitDocuments(
  context: FeatureContext,
  effect: EffectOf<"commit">,
): Promise<ResultOf<"commit">> {
  const { branches } = context;
  const branch = featureBranch(context.state.feature);
  const blobIds = blobIdsOf(effect);
  // The engine styles its own subjects, but adopting a folder is asked for outside it.
  const conventions = await readConventions(context, await baseHead(context.project, context.thread));
  const message = styled({ facts: { conventions } }, "docs", effect.message);
  for (;;) {
    const head = await branches.head(branch);
    const made = head && (await branches.madeBy(head, effect));
    if (made) return { sha: made, blobIds };
    if (head ? (effect.onto ?? head) !== head : !startsBranch(effect)) return null;
    const parent = head ?? (await baseHead(context.project, context.thread));
    const tree = await branches.treeOf(await changeOnTopOf(context, parent, effect));
    const sha = await branches.commit(tree, [parent], message, effect.id);
    if (await branches.move(branch, head, sha)) return { sha, blobIds };
  }
}
