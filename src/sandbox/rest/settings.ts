import { hasRole } from "../auth.ts";
import { ApiError } from "../errors.ts";
import { fill } from "../json/accounts.ts";
import type { Role } from "../records.ts";
import { workflowFileNamed } from "../runner/triggers.ts";
import { type Call, ok, paged, type Route, route } from "./route.ts";

/** Unlike the rest of a public repository, its settings are not for everyone to read. */
function onlyFor(role: Role, handle: Route["handle"]): Route["handle"] {
  return (call) => {
    if (call.by.kind === "user" && !hasRole(call.by.account, role))
      throw new ApiError(403, `Must have ${role} access to Repository.`);
    return handle(call);
  };
}

const times = ({ world }: Call): Record<string, string> => fill("created_at updated_at", world.createdAt);

export const settingRoutes: Route[] = [
  route(
    "GET ~/actions/secrets",
    "secrets:read",
    onlyFor("write", (call) =>
      paged(call, Object.keys(call.world.secrets), (name) => ({ name, ...times(call) }), "secrets"),
    ),
  ),

  route(
    "GET ~/actions/variables",
    "actions_variables:read",
    onlyFor("write", (call) =>
      paged(call, Object.entries(call.world.vars), ([name, value]) => ({ name, value, ...times(call) }), "variables"),
    ),
  ),

  route(
    "GET ~/actions/permissions",
    "administration:read",
    onlyFor("admin", () => ok({ enabled: true, allowed_actions: "all" })),
  ),

  route(
    "GET ~/actions/permissions/workflow",
    "administration:read",
    onlyFor("admin", () => ok({ default_workflow_permissions: "read", can_approve_pull_request_reviews: true })),
  ),

  route("GET ~/actions/workflows/{workflow_id}", "actions:read", (call) => {
    const { id, path } = workflowFileNamed(call.world, call.param("workflow_id"));
    const state = call.world.disabledWorkflows.has(path) ? "disabled_manually" : "active";
    const pages = fill("url html_url badge_url", `${call.world.repoApi}/actions/workflows/${id}`);
    return ok({ id, node_id: `W_${id}`, name: path, path, state, ...pages, ...times(call) });
  }),

  route("GET ~/rules/branches/{branch}", "metadata:read", (call) => paged(call, [], (rule) => rule)),
];
