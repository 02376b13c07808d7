import { openPulls } from "../../src/sandbox/activity/refs.ts";
import type { World } from "../../src/sandbox/world.ts";
import type { Settings } from "../support/github/settings.ts";
import type { Faults } from "./faults.ts";
import type { Luck } from "./luck.ts";

/** The stale and broken answers that GitHub's users report. Some last longer than one waking will wait. */
export function breakReads(world: World, settings: Settings, luck: Luck, { strikes }: Faults) {
  const spell = () => luck.pick([1, 1, 2, 3, 10]);
  let cuts = 0;

  function before(address: string) {
    const path = address.replace(/\?.*/, "");
    // Only a filtered list comes from that index, so it does no harm while the product asks for none.
    if (path.endsWith("/runs")) settings.filteredRunListsAreEmpty = strikes("empty run index");
    if (path.endsWith("/jobs") && !settings.staleJobLists && strikes("lagging jobs")) settings.staleJobLists = spell();
    if (path.endsWith("/artifacts") && !settings.emptyArtifactLists && strikes("empty artifact list"))
      settings.emptyArtifactLists = spell();
    if (!path.endsWith("/graphql")) return;
    if (strikes("GraphQL error with status 200")) settings.graphqlFailures = 1;
    if (strikes("unknown mergeability")) for (const pull of openPulls(world)) pull.isMergeabilityStale = true;
  }

  function download({ type, bytes }: { type: string; bytes: Uint8Array }) {
    if (cuts === 0 && strikes("cut download")) cuts = spell();
    const isCut = cuts > 0 && cuts-- > 0;
    async function* body() {
      yield isCut ? bytes.subarray(0, bytes.length >> 1) : bytes;
      if (isCut) throw new TypeError("terminated");
    }
    return new Response(body() as any, { headers: { "content-type": type } });
  }

  return { before, download };
}
