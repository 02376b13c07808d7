import type { Call, Reply } from "../../../src/sandbox/rest/route.ts";
import { handleRoute } from "../../../src/sandbox/rest/route.ts";
import type { World } from "../../../src/sandbox/world.ts";

type Change = (call: Call, usual: (changed?: Partial<Call>) => Reply) => Reply;

/** Changes how some routes answer. They are named as in the sandbox's own tables, with `~` for the repository. */
export function wrapRoutes(world: World, changes: Record<string, Change>) {
  handleRoute.wrap(world, (usual, seen, route, call) => {
    const change = changes[`${route.method} ${route.path.replace("/repos/{owner}/{repo}", "~")}`];
    const answer = (changed = {}) => usual(seen, route, { ...call, ...changed });
    return change ? change(call, answer) : answer();
  });
}

export const withFields = (reply: Reply, fields: object): Reply => ({
  ...reply,
  body: { ...(reply.body as object), ...fields },
});
