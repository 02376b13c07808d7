import { loseBranch, retarget } from "../../../src/sandbox/activity/refs.ts";
import { ApiError, found } from "../../../src/sandbox/errors.ts";
import { reviewJson } from "../../../src/sandbox/json/pulls.ts";
import { isPull } from "../../../src/sandbox/records.ts";
import { checkStatusDescription } from "../../../src/sandbox/rest/checks.ts";
import { checkNoOpenPull, pullOf } from "../../../src/sandbox/rest/pulls.ts";
import { checkMayJudge } from "../../../src/sandbox/rest/reviews.ts";
import { OWNER, type World } from "../../../src/sandbox/world.ts";
import { withFields, wrapRoutes } from "./routes.ts";
import type { Settings } from "./settings.ts";

export function varyPulls(world: World, settings: Settings) {
  checkNoOpenPull.wrap(world, (usual, ...args) => {
    if (settings.secondOpenPullIsRefused) usual(...args);
  });

  checkStatusDescription.wrap(world, (usual, ...args) => {
    if (settings.statusDescriptionsAreCapped) usual(...args);
  });

  loseBranch.wrap(world, (usual, _, by, pull, branch) => {
    if (settings.deletingBranchClosesPulls) return usual(world, by, pull, branch);
    const merged = world.issues.filter(isPull).findLast(({ head, merge }) => merge && head.ref === branch);
    const sha = merged && world.git.branch(merged.base.ref);
    if (merged && sha && pull.base.ref === branch) retarget(world, by, pull, { ref: merged.base.ref, sha });
  });

  wrapRoutes(world, {
    "GET ~/actions/permissions/workflow": (_, usual) =>
      settings.actionsMayOpenPulls ? usual() : withFields(usual(), { can_approve_pull_request_reviews: false }),

    "POST ~/pulls"({ by, body }, usual) {
      if (by.kind === "job" && !settings.actionsMayOpenPulls)
        throw new ApiError(403, "GitHub Actions is not permitted to create or approve pull requests.");
      if (!settings.pullOfUnknownBranchIs422) {
        const { head, base } = body as any;
        found(world.git.branch(head.replace(`${OWNER}:`, "")) && world.git.branch(base));
      }
      return usual();
    },

    "GET ~/pulls"({ query }, usual) {
      if (settings.headFilterNeedsOwner || !query.head || query.head.includes(":")) return usual();
      return usual({ query: { ...query, head: `${OWNER}:${query.head}` } });
    },
  });
}

export function varyReviews(world: World, settings: Settings) {
  checkMayJudge.wrap(world, (usual, ...args) => {
    if (!settings.authorsMayJudgeOwnPulls) usual(...args);
  });

  reviewJson.wrap(world, (usual, seen, pull, review) => {
    const json = usual(seen, pull, review);
    return settings.reviewStatesAreUpperCase ? json : { ...json, state: review.state.toLowerCase() };
  });

  wrapRoutes(world, {
    "PUT ~/pulls/{pull_number}/merge"(call, usual) {
      const { draft, reviews } = pullOf(call);
      const counts = ({ state, author }) =>
        state === "APPROVED" && (author.type === "User" || settings.approvalsOfAppsCount);
      if (!settings.requireApproval || draft || reviews.some(counts)) return usual();
      throw new ApiError(405, "At least 1 approving review is required.");
    },
  });
}
