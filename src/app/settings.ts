import { getPrivateKey } from "@probot/get-private-key";
import * as z from "zod";
import type { Environment } from "../system/environment.ts";
import { NO_SECRET, PROBOTS_FALLBACK_SECRET } from "./webhook-secret.ts";

const variablesSchema = z.object({
  APP_ID: z.string().optional(),
  WEBHOOK_SECRET: z.string().optional(),
  WEBHOOK_PATH: z.string().optional(),
  HOST: z.string().optional(),
  PORT: z.coerce.number().int().min(0).max(65_535).default(3000),
  GITHUB_API_URL: z.url().optional(),
  GHE_HOST: z.string().optional(),
  GHE_PROTOCOL: z.enum(["http", "https"]).default("https"),
  LOG_LEVEL: z.enum(["trace", "debug", "info", "warn", "error", "fatal"]).default("info"),
  LOG_FORMAT: z.enum(["json", "pretty"]).optional(),
  NODE_ENV: z.string().optional(),
  SENTRY_DSN: z.string().optional(),
  SWEEP_MINUTES: z.coerce.number().positive().max(10_000).default(15),
});

type Variables = z.infer<typeof variablesSchema>;

export interface Settings extends Variables {
  appId: string;
  privateKey: string;
  secret: string;
  baseUrl: string;
}

export function readVariables(env: Environment): Variables {
  const nonEmpty = Object.entries(env).filter(([, value]) => value?.trim());
  const { data, error } = variablesSchema.safeParse(Object.fromEntries(nonEmpty));
  if (error) throw new Error(error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`).join("\n"));
  return data;
}

export function apiUrlOf({ GITHUB_API_URL, GHE_HOST, GHE_PROTOCOL }: Variables): string {
  const enterpriseUrl = GHE_HOST && `${GHE_PROTOCOL}://${GHE_HOST}/api/v3`;
  return (GITHUB_API_URL ?? enterpriseUrl ?? "https://api.github.com").replace(/\/$/, "");
}

/** Null when there are no credentials at all, which calls for set-up. Throws when there are only some. */
export function readSettings(env: Environment): Settings | null {
  const data = readVariables(env);
  const privateKey = getPrivateKey({ env });
  if (!data.APP_ID && !privateKey) return null;
  if (!data.APP_ID) throw new Error("APP_ID is not set. It is on the app's settings page.");
  if (!privateKey)
    throw new Error("Neither PRIVATE_KEY nor PRIVATE_KEY_PATH is set. Make a key on the app's settings page.");
  if (!data.WEBHOOK_SECRET || data.WEBHOOK_SECRET === PROBOTS_FALLBACK_SECRET) throw new Error(NO_SECRET);
  return { ...data, appId: data.APP_ID, privateKey, secret: data.WEBHOOK_SECRET, baseUrl: apiUrlOf(data) };
}
