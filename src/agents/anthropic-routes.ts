import { AwsClient } from "aws4fetch";
import type { Cloud } from "../catalog/clouds.ts";
import type { Environment } from "../system/environment.ts";
import { googleToken } from "./google-token.ts";
import { baseUrlOf, type Key, readVariable } from "./keys.ts";

/** How a request of Anthropic's Messages API is addressed and signed. */
export interface Route {
  baseURL: string;
  path: string;
  /** The part of the body that differs between clouds. */
  fields: object;
  apiKey?: string;
  authToken?: string;
  defaultHeaders?: Record<string, string | null>;
  fetch?: typeof fetch;
}

interface Call {
  key: Key;
  model: string;
  env: Environment;
  signal: AbortSignal;
}

const MESSAGES = "/v1/messages";

function bedrock({ key, model, env }: Call): Route {
  const region = readVariable(env, "AWS_REGION");
  const route = {
    baseURL: readVariable(env, "ANTHROPIC_BEDROCK_BASE_URL") ?? `https://bedrock-runtime.${region}.amazonaws.com`,
    path: `/model/${encodeURIComponent(model)}/invoke`,
    fields: { anthropic_version: "bedrock-2023-05-31" },
  };
  if (key.name === "AWS_BEARER_TOKEN_BEDROCK") return { ...route, authToken: key.value };
  const signer = new AwsClient({
    accessKeyId: readVariable(env, "AWS_ACCESS_KEY_ID") ?? "",
    secretAccessKey: key.value,
    sessionToken: readVariable(env, "AWS_SESSION_TOKEN"),
    service: "bedrock",
    region,
    retries: 0,
  });
  // The SDK insists on a token, whose header the signature then replaces.
  return { ...route, authToken: "signed", fetch: (url, init) => signer.fetch(url, init) };
}

async function vertex({ key, model, env, signal }: Call): Promise<Route> {
  const region = readVariable(env, "CLOUD_ML_REGION") ?? "";
  const host = ["us", "eu"].includes(region)
    ? `aiplatform.${region}.rep`
    : `${region === "global" ? "" : `${region}-`}aiplatform`;
  const project = readVariable(env, "ANTHROPIC_VERTEX_PROJECT_ID");
  return {
    baseURL: readVariable(env, "ANTHROPIC_VERTEX_BASE_URL") ?? `https://${host}.googleapis.com/v1`,
    path: `/projects/${project}/locations/${region}/publishers/anthropic/models/${model}:rawPredict`,
    fields: { anthropic_version: "vertex-2023-10-16" },
    authToken: await googleToken(key, signal),
  };
}

function foundry({ key, model, env }: Call): Route {
  const usual = `https://${readVariable(env, "ANTHROPIC_FOUNDRY_RESOURCE")}.services.ai.azure.com/anthropic`;
  // The SDK would send a key as a bearer token, which Foundry takes to be one of Entra's.
  const defaultHeaders = { "x-api-key": key.value, authorization: null };
  const login =
    key.name === "ANTHROPIC_FOUNDRY_API_KEY" ? { apiKey: key.value, defaultHeaders } : { authToken: key.value };
  return {
    baseURL: readVariable(env, "ANTHROPIC_FOUNDRY_BASE_URL") ?? usual,
    path: MESSAGES,
    fields: { model },
    ...login,
  };
}

function gateway({ key, model, env }: Call): Route {
  const lines = (readVariable(env, "ANTHROPIC_CUSTOM_HEADERS") ?? "").matchAll(/^([\w-]+):(.*)$/gm);
  const defaultHeaders = Object.fromEntries([...lines].map(([, name = "", value = ""]) => [name, value.trim()]));
  return {
    baseURL: baseUrlOf("anthropic", env),
    path: MESSAGES,
    fields: { model },
    authToken: key.value,
    defaultHeaders,
  };
}

const ROUTES: Record<Cloud, (call: Call) => Route | Promise<Route>> = { bedrock, vertex, foundry, gateway };

export async function routeOf(cloud: Cloud | undefined, call: Call): Promise<Route> {
  if (cloud) return ROUTES[cloud](call);
  const { key, model, env } = call;
  return { baseURL: baseUrlOf("anthropic", env), path: MESSAGES, fields: { model }, apiKey: key.value };
}
