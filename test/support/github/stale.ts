import { checkDelayMs } from "../../../src/sandbox/activity/checks.ts";
import { sendDownload } from "../../../src/sandbox/server.ts";
import type { World } from "../../../src/sandbox/world.ts";
import { withFields, wrapRoutes } from "./routes.ts";
import type { Settings } from "./settings.ts";

const SEARCH_FILTERS = ["actor", "branch", "check_suite_id", "created", "event", "head_sha", "status"];

/** Stale and broken answers, as GitHub's users report them. People's own requests are spared. */
export function varyReads(world: World, settings: Settings) {
  const strikes = (name: "staleJobLists" | "emptyArtifactLists" | "cutDownloads" | "graphqlFailures") =>
    settings[name] > 0 && settings[name]-- > 0;

  function listRuns({ query }, usual) {
    const isEmpty = settings.filteredRunListsAreEmpty && SEARCH_FILTERS.some((name) => name in query);
    return isEmpty ? { status: 200, body: { total_count: 0, workflow_runs: [] } } : usual();
  }

  checkDelayMs.wrap(world, (usual) => settings.checkDelayMs ?? usual(world));

  sendDownload.wrap(world, (usual, _, response, download) => {
    if (!strikes("cutDownloads")) return usual(world, response, download);
    const { type, bytes } = download;
    response.writeHead(200, { "content-type": type, "content-length": bytes.length });
    response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
  });

  wrapRoutes(world, {
    "GET ~/actions/runs": listRuns,
    "GET ~/actions/workflows/{workflow_id}/runs": listRuns,

    "GET ~/actions/runs/{run_id}/jobs"({ by }, usual) {
      const reply = usual();
      if (by.kind === "user" || !strikes("staleJobLists")) return reply;
      const running = { status: "in_progress", conclusion: null, completed_at: null };
      return withFields(reply, { jobs: (reply.body as any).jobs.map((job) => ({ ...job, ...running })) });
    },

    "GET ~/actions/runs/{run_id}/artifacts": ({ by }, usual) =>
      by.kind !== "user" && strikes("emptyArtifactLists")
        ? withFields(usual(), { total_count: 0, artifacts: [] })
        : usual(),

    "POST /graphql"({ by }, usual) {
      const reply = usual();
      if (by.kind === "user" || !strikes("graphqlFailures")) return reply;
      return {
        status: 200,
        body: { data: null, errors: [{ message: "Something went wrong while executing your query." }] },
      };
    },
  });
}
