import * as z from "zod";
import { APP_PERMISSIONS, grants, installationCredential, issueToken } from "../auth.ts";
import { ApiError, found, parse } from "../errors.ts";
import { appJson, fill, installationJson, repositoryJson, userJson } from "../json/accounts.ts";
import type { Role } from "../records.ts";
import { APP, APP_BOT, timestamp } from "../world.ts";
import { created, ok, paged, type Route, route } from "./route.ts";

const TokenRequest = z.object({ permissions: z.record(z.string(), z.enum(["read", "write"])).optional() });
const COARSE_ROLES: Partial<Record<Role, Role>> = { maintain: "write", triage: "read" };

export const accountRoutes: Route[] = [
  route("GET ~", "metadata:read", ({ world }) =>
    ok({ ...repositoryJson(world), ...fill("network_count subscribers_count", 0) }),
  ),

  route("GET /user", "user:read", ({ world, by }) =>
    ok({
      ...userJson(world, by.account),
      ...fill("bio blog company email hireable location name", null),
      ...fill("followers following public_gists public_repos", 0),
      ...fill("created_at updated_at", world.createdAt),
    }),
  ),

  route("GET ~/collaborators/{username}/permission", "metadata:read", ({ world, param }) => {
    const known = world.accounts.get(param("username").toLowerCase());
    const account = found(known?.missing ? undefined : known, `${param("username")} is not a user`);
    const role_name = account.role === "none" ? "" : account.role;
    const user = { ...userJson(world, account), role_name };
    return ok({ permission: COARSE_ROLES[account.role] ?? account.role, role_name, user });
  }),

  route("GET /app", "jwt", ({ world }) => ok(appJson(world, APP_BOT))),
  route("GET /app/installations", "jwt", (call) => paged(call, [call.world], installationJson)),
  route("GET ~/installation", "jwt", ({ world }) => ok(installationJson(world))),

  route("GET /installation/repositories", "metadata:read", (call) => {
    if (call.by.kind === "user") throw new ApiError(403, "You must authenticate with an installation access token.");
    return paged(call, [call.world], repositoryJson, "repositories");
  }),

  route("POST /app/installations/{installation_id}/access_tokens", "jwt", ({ world, param, body }) => {
    if (param("installation_id") !== String(APP.installationId)) throw new ApiError(404, "Not Found");
    const wanted = parse(TokenRequest, body).permissions;
    if (Object.entries(wanted ?? {}).some(([scope, level]) => !grants(APP_PERMISSIONS, scope, level))) {
      throw new ApiError(422, "The permissions requested are not granted to this installation.");
    }
    const credential = installationCredential(world, wanted);
    return created({
      token: issueToken(world, credential),
      expires_at: timestamp(credential.expiresAt),
      permissions: credential.permissions,
      repository_selection: "selected",
    });
  }),
];
