import { createSign } from "node:crypto";
import { readFile } from "node:fs/promises";
import * as z from "zod";
import { parseJson } from "../text/json.ts";
import type { Key } from "./keys.ts";

// Google's own library would add more to every copied Action than all of this folder.

const TOKEN_URL = "https://oauth2.googleapis.com/token";

const credentialsSchema = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("service_account"),
    client_email: z.string(),
    private_key: z.string(),
    token_uri: z.url().default(TOKEN_URL),
  }),
  // What `gcloud auth application-default login` writes.
  z.object({
    type: z.literal("authorized_user"),
    client_id: z.string(),
    client_secret: z.string(),
    refresh_token: z.string(),
    token_uri: z.url().default(TOKEN_URL),
  }),
]);

function grantOf(credentials: z.infer<typeof credentialsSchema>): Record<string, string> {
  if (credentials.type === "authorized_user") {
    const { client_id, client_secret, refresh_token } = credentials;
    return { grant_type: "refresh_token", client_id, client_secret, refresh_token };
  }
  const iat = Math.floor(Date.now() / 1000);
  const scope = "https://www.googleapis.com/auth/cloud-platform";
  const claims = { iss: credentials.client_email, aud: credentials.token_uri, scope, iat, exp: iat + 600 };
  const parts = [{ alg: "RS256", typ: "JWT" }, claims];
  const signed = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  const signature = createSign("RSA-SHA256").update(signed).sign(credentials.private_key, "base64url");
  return { grant_type: "urn:ietf:params:oauth:grant-type:jwt-bearer", assertion: `${signed}.${signature}` };
}

const refusal = (status: number, message: string): Error => Object.assign(new Error(message), { status });

/** An access token for Vertex. Throws errors that carry a `status`, as the vendors' SDKs do. */
export async function googleToken({ name, value }: Key, signal: AbortSignal): Promise<string> {
  if (name === "CLOUDSDK_AUTH_ACCESS_TOKEN") return value;
  const text = name === "GOOGLE_CREDENTIALS" ? value : await readFile(value, "utf8").catch(() => "");
  const credentials = credentialsSchema.safeParse(parseJson(text)).data;
  if (!credentials)
    throw refusal(403, "The interview takes a service account's key, a gcloud login or CLOUDSDK_AUTH_ACCESS_TOKEN.");
  const body = new URLSearchParams(grantOf(credentials));
  const response = await fetch(credentials.token_uri, { method: "POST", body, signal });
  const token = z.object({ access_token: z.string() }).safeParse(parseJson(await response.text())).data;
  if (!token) throw refusal(response.status >= 500 ? response.status : 401, "Google gave no access token.");
  return token.access_token;
}
