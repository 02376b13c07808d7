import { appendDecisions, type Decision } from "../../documents/decisions.ts";
import { documentPath, featureBranch } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { BOT } from "../../engine/turn.ts";
import type { Change } from "../../proof/change.ts";
import { baseHead } from "../base.ts";
import { blobId, readTexts } from "../files.ts";
import type { Scene } from "../scene.ts";

/** The log outlives this clone, and a local pull request's number means nothing outside it. */
function withBranchNames({ thread }: Scene, entry: Decision): Decision {
  const text = entry.text.replace(/in pull request (\d+)/, (whole, number) => {
    const pull = thread.pulls.find((other) => other.number === Number(number));
    return pull ? `from ${pull.branch}` : whole;
  });
  return entry.by === BOT ? { ...entry, text } : entry;
}

/** The log is appended to, and people's files are kept. */
async function changeOnTopOf(scene: Scene, base: string, effect: EffectOf<"commit">): Promise<Change> {
  const logPath = documentPath(scene.state.feature, "decisions");
  const names = [logPath, ...effect.files.map(({ path }) => path)].map((path) => `${base}:${path}`);
  const [log = null, ...existing] = await readTexts(scene.project.root, names);
  const files = effect.files.filter(({ keepExisting }, index) => !keepExisting || existing[index] === null);
  const entries = effect.log.map((entry) => withBranchNames(scene, entry));
  if (entries.length > 0) files.push({ path: logPath, text: appendDecisions(log, entries) });
  return {
    base,
    files: files.map(({ path, text }) => ({ path, mode: "100644", content: Buffer.from(text).toString("base64") })),
  };
}

export async function commitDocuments(scene: Scene, effect: EffectOf<"commit">): Promise<ResultOf<"commit">> {
  const { branches } = scene;
  const branch = featureBranch(scene.state.feature);
  const blobIds = Object.fromEntries(effect.files.map(({ path, text }) => [path, blobId(Buffer.from(text))]));
  for (;;) {
    const head = await branches.head(branch);
    const made = head && (await branches.madeBy(head, effect));
    if (made) return { sha: made, blobIds };
    if (head ? (effect.onto ?? head) !== head : !["brief", "import"].includes(effect.purpose)) return null;
    const parent = head ?? (await baseHead(scene.project, scene.thread));
    const tree = await branches.treeOf(await changeOnTopOf(scene, parent, effect));
    const sha = await branches.commit(tree, [parent], effect.message, effect.id);
    if (await branches.move(branch, head, sha)) return { sha, blobIds };
  }
}
