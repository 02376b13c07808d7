import type { Finding } from "../text/finding.ts";
import { baseName, folderOf } from "./names.ts";
import { errorIn, keyOf, warningIn } from "./outline.ts";
import { indexBy } from "./text/lists.ts";
import { metaPlace, metaText, placeIn, type SourceHead } from "./text/source.ts";

/** The id that a file's path gives it, and the one that its front matter states under `key`. Either may be empty. */
interface Claim {
  source: SourceHead;
  named: string;
  stated: string;
  key: string;
}

const NUMBER = /^\d+(\.\d+)?[a-z]?\b/i;

function claimOf(source: SourceHead): Claim {
  const name = baseName(source.path);
  if (source.meta.has("id")) {
    const named = /^[a-z]+(-[a-z]+)*-\d+(\.\d+)*[a-z]?\b/i.exec(name)?.[0] ?? "";
    return { source, named, stated: metaText(source, "id"), key: "id" };
  }
  if (source.meta.has("issue") && name === "plan.md") {
    const named = /^\d+(?=-)/.exec(baseName(folderOf(source.path)))?.[0] ?? "";
    return { source, named, stated: metaText(source, "issue"), key: "issue" };
  }
  const named = /^(\d[\d.]*[a-z]?-\d.*)-plan\.md$/i.exec(name)?.[1] ?? "";
  const phase = (NUMBER.exec(metaText(source, "phase")) ?? NUMBER.exec(named))?.[0];
  const plan = metaText(source, "plan");
  const stated = /^[\d.]+-\d/.test(plan) ? plan : phase && NUMBER.test(plan) ? `${phase}-${plan}` : "";
  // `09-03-FIX-PLAN.md` follows up on plan 03, and often says `plan: 03`.
  return { source, named, stated: keyOf(named).startsWith(`${keyOf(stated)}-`) ? "" : stated, key: "plan" };
}

/** Plans of one project that claim the same id, by their names or in their front matter. */
export function claimFindings(sources: SourceHead[]): Finding[] {
  const claims = sources.map(claimOf);
  const keysOf = ({ source, named, stated }: Claim): string[] =>
    [stated, named].filter(Boolean).map((id) => `${folderOf(folderOf(source.path))} ${keyOf(id)}`);
  const claimants = indexBy(claims, keysOf);
  return claims.flatMap((claim, index) => {
    const { source, named, stated, key } = claim;
    const place = stated ? metaPlace(source, key) : placeIn(source);
    const isTorn = Boolean(named && stated) && keyOf(named) !== keyOf(stated);
    const torn = `The front matter says ${stated}, but the path says ${named}.`;
    // Of two that agree with their names, the later one is at fault. Otherwise it is the one that does not.
    const rival = keysOf(claim)
      .flatMap((id) => claimants.get(id) ?? [])
      .find(
        (other) => other !== claim && (isTorn || (claims.indexOf(other) < index && new Set(keysOf(other)).size === 1)),
      );
    if (!rival) return isTorn ? warningIn(place, "id-mismatch", `${torn} Make them agree.`) : [];
    const message = `${rival.source.path} claims the same id. ${isTorn ? torn : `Both are ${stated || named}.`} Give each plan its own.`;
    return errorIn(place, "repeated-id", message);
  });
}
