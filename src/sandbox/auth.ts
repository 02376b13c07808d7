import { generateKeyPairSync, type KeyPairKeyObjectResult, randomBytes, verify } from "node:crypto";
import * as z from "zod";
import { ApiError } from "./errors.ts";
import type { Account, Credential, Permissions, Role } from "./records.ts";
import { APP, APP_BOT, type World } from "./world.ts";
import { wrappable } from "./wrappable.ts";

export const APP_PERMISSIONS: Permissions = {
  metadata: "read",
  actions: "write",
  checks: "write",
  contents: "write",
  issues: "write",
  pull_requests: "write",
  statuses: "read",
};

const ROLES: Role[] = ["none", "read", "triage", "write", "maintain", "admin"];
const JWT_SECONDS = 600;
const CLOCK_DRIFT_SECONDS = 60;
const Claims = z.object({ iss: z.coerce.string(), iat: z.number(), exp: z.number() });

let keys: KeyPairKeyObjectResult | undefined;

/** Making an RSA key is slow, so it happens on first use and all sandboxes in a process share it. */
export function appKeys(): KeyPairKeyObjectResult {
  keys ??= generateKeyPairSync("rsa", { modulusLength: 2048 });
  return keys;
}

export function issueToken(world: World, credential: Credential): string {
  const token = `${credential.kind === "user" ? "ghp" : "ghs"}_${randomBytes(18).toString("hex")}`;
  world.tokens.set(token, credential);
  return token;
}

export function userCredential(account: Account): Credential {
  return { kind: "user", account, permissions: {}, expiresAt: Number.POSITIVE_INFINITY };
}

const TOKEN_LIFETIME_MS = 3_600_000;

export const installationCredential = wrappable(
  (_world: World, permissions: Credential["permissions"] = APP_PERMISSIONS): Credential => {
    const expiresAt = Date.now() + TOKEN_LIFETIME_MS;
    return { kind: "installation", account: APP_BOT, permissions: { ...permissions, metadata: "read" }, expiresAt };
  },
);

function jwtCredential(token: string): Credential | undefined {
  const [header, body, signature] = token.split(".");
  if (!header || !body || !signature) return undefined;
  const signed = Buffer.from(`${header}.${body}`);
  if (!verify("sha256", signed, appKeys().publicKey, Buffer.from(signature, "base64url"))) return undefined;
  const claims = Claims.safeParse(JSON.parse(Buffer.from(body, "base64url").toString())).data;
  const latest = Date.now() / 1000 + CLOCK_DRIFT_SECONDS;
  if (claims?.iss !== String(APP.id) || claims.iat > latest || claims.exp > latest + JWT_SECONDS) return undefined;
  return { kind: "app", account: APP_BOT, permissions: {}, expiresAt: claims.exp * 1000 };
}

/** Undefined for a missing, unknown, revoked or expired token. */
export function authenticate(world: World, authorization = ""): Credential | undefined {
  const [scheme = "", value = ""] = authorization.split(" ");
  const candidates = scheme.toLowerCase() === "basic" ? Buffer.from(value, "base64").toString().split(":") : [value];
  const credential = candidates.map((token) => world.tokens.get(token)).find(Boolean) ?? jwtCredential(value);
  return credential && credential.expiresAt > Date.now() ? credential : undefined;
}

export function hasRole(account: Account, least: Role): boolean {
  return ROLES.indexOf(account.role) >= ROLES.indexOf(least);
}

export function grants(permissions: Permissions, scope: string, level: string): boolean {
  return permissions[scope] === "write" || permissions[scope] === level;
}

/** Permission scopes, of which one is enough, and a level; or `jwt` for the app's own routes. */
export type Need = `${string}:${"read" | "write"}` | "jwt";

/** Users are judged by role. As on a public repository, anyone may read; writing takes `role`. */
export function authorize(by: Credential, need: Need, role: Role = "write"): void {
  if ((need === "jwt") !== (by.kind === "app")) {
    throw new ApiError(401, need === "jwt" ? "A JSON web token could not be decoded" : "Bad credentials");
  }
  if (need === "jwt") return;
  const [scopes = "", level = ""] = need.split(":");
  if (by.kind !== "user") {
    if (scopes.split("|").some((scope) => grants(by.permissions, scope, level))) return;
    throw new ApiError(403, "Resource not accessible by integration");
  }
  if (need === "checks:write") throw new ApiError(403, "You must authenticate via a GitHub App.");
  if (level === "write" && !hasRole(by.account, role))
    throw new ApiError(403, `Must have ${role} access to Repository.`);
}
