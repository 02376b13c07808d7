// The interview's model through each cloud's protocol, on scripted servers.
import { createVerify, generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import * as z from "zod";
import { createModel } from "../../src/agents/create-model.ts";
import { configSchema } from "../../src/documents/config.ts";
import { type Conversation, SCRIPTED_KEY, type Step, startScriptedModel } from "../support/scripted-model.ts";

const ANSWER = { result: { score: 1 } };

async function ask(
  config: object,
  variables: (url: string) => object,
  script: (asked: Conversation) => Step = () => ANSWER,
) {
  const server = await startScriptedModel(script);
  onTestFinished(() => server.close());
  const model = createModel(configSchema.parse(config), { ...variables(server.url) });
  const schema = z.object({ score: z.number() });
  return {
    outcome: await model?.({ system: "Judge.", prompt: "This.", schema, timeoutMs: 30_000 }),
    requests: server.requests,
  };
}

const bedrock = (url: string) => ({ ANTHROPIC_BEDROCK_BASE_URL: url, AWS_REGION: "us-east-1" });
const vertex = (url: string) => ({
  ANTHROPIC_VERTEX_BASE_URL: `${url}/v1`,
  ANTHROPIC_VERTEX_PROJECT_ID: "sample",
  CLOUD_ML_REGION: "global",
});
const BEARER = { authorization: `Bearer ${SCRIPTED_KEY}` };
const BEDROCK_PATH = "/model/us.anthropic.claude-sonnet-5-5/invoke";

test.for([
  {
    config: { cloud: "bedrock" },
    variables: (url) => ({ ...bedrock(url), AWS_BEARER_TOKEN_BEDROCK: SCRIPTED_KEY }),
    request: { path: BEDROCK_PATH, headers: BEARER, body: { anthropic_version: "bedrock-2023-05-31" } },
    usd: 0.0033,
  },
  {
    config: { cloud: "bedrock" },
    variables: (url) => ({
      ...bedrock(url),
      AWS_ACCESS_KEY_ID: "id",
      AWS_SECRET_ACCESS_KEY: SCRIPTED_KEY,
      AWS_SESSION_TOKEN: "session",
    }),
    request: {
      path: BEDROCK_PATH,
      headers: {
        authorization: expect.stringMatching(/^AWS4-HMAC-SHA256 Credential=id\/\d{8}\/us-east-1\/bedrock\//),
        "x-amz-security-token": "session",
      },
    },
    usd: 0.0033,
  },
  {
    config: { cloud: "vertex" },
    variables: (url) => ({ ...vertex(url), CLOUDSDK_AUTH_ACCESS_TOKEN: SCRIPTED_KEY }),
    request: {
      path: "/v1/projects/sample/locations/global/publishers/anthropic/models/claude-sonnet-5-5:rawPredict",
      headers: BEARER,
      body: { anthropic_version: "vertex-2023-10-16" },
    },
  },
  {
    config: { cloud: "foundry" },
    variables: (url) => ({ ANTHROPIC_FOUNDRY_BASE_URL: `${url}/anthropic`, ANTHROPIC_FOUNDRY_API_KEY: SCRIPTED_KEY }),
    request: { path: "/anthropic/v1/messages", headers: { "x-api-key": SCRIPTED_KEY }, model: "claude-sonnet-5-5" },
  },
  {
    config: { cloud: "gateway" },
    variables: (url) => ({
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_AUTH_TOKEN: SCRIPTED_KEY,
      ANTHROPIC_CUSTOM_HEADERS: "X-Team: a",
    }),
    request: { path: "/v1/messages", headers: { ...BEARER, "x-team": "a" } },
  },
  {
    config: { agent: "gemini" },
    variables: (url) => ({ GOOGLE_GEMINI_BASE_URL: url, GEMINI_API_KEY: SCRIPTED_KEY }),
    request: { path: "/v1beta/openai/chat/completions", headers: BEARER, model: "gemini-3.8-flash" },
    usd: 0.001125,
  },
])("asks through $config", async ({ config, variables, request, usd = 0.003 }) => {
  const { outcome, requests } = await ask(config, variables);
  expect(outcome).toEqual({ ok: true, answer: { score: 1 }, costUsd: expect.closeTo(usd, 6) });
  expect(requests).toMatchObject([request]);
});

test.for([
  [{ cloud: "bedrock" }, { ANTHROPIC_API_KEY: "a", OPENAI_API_KEY: "b" }],
  [{}, { GEMINI_API_KEY: "a", ANTHROPIC_AUTH_TOKEN: "b", AWS_BEARER_TOKEN_BEDROCK: "c", AWS_REGION: "us-east-1" }],
] as const)("with %j, %j is not billed", ([config, env]) => {
  expect(createModel(configSchema.parse(config), env)).toBeNull();
});

test("a cloud that cannot enforce the schema is told it in words", async () => {
  const refusal = { error: { status: 400, body: { message: "output_config.format: Extra inputs are not permitted" } } };
  const variables = (url: string) => ({ ...bedrock(url), AWS_BEARER_TOKEN_BEDROCK: SCRIPTED_KEY });
  const { outcome } = await ask({ cloud: "bedrock" }, variables, ({ system }) =>
    system.includes("score") ? ANSWER : refusal,
  );
  expect(outcome).toMatchObject({ ok: true });
});

test("a service account's key is traded for a token, and any other text is refused", async () => {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
  const trade = async (request, response) => {
    const [header, claims, signature = ""] = new URLSearchParams(await text(request)).get("assertion")!.split(".");
    const isSigned = createVerify("RSA-SHA256").update(`${header}.${claims}`).verify(publicKey, signature, "base64url");
    response.end(JSON.stringify(isSigned ? { access_token: SCRIPTED_KEY } : {}));
  };
  const tokens = createServer((request, response) => void trade(request, response));
  await once(tokens.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void tokens.close());
  const account = {
    type: "service_account",
    client_email: "test@localhost",
    private_key: privateKey.export({ type: "pkcs8", format: "pem" }),
    token_uri: `http://127.0.0.1:${(tokens.address() as AddressInfo).port}`,
  };
  const withKey = (key: object) =>
    ask({ cloud: "vertex" }, (url) => ({ ...vertex(url), GOOGLE_CREDENTIALS: JSON.stringify(key) }));
  expect(await withKey(account)).toMatchObject({ outcome: { ok: true }, requests: [{ headers: BEARER }] });
  expect(await withKey({ type: "external_account" })).toEqual({
    outcome: { ok: false, costUsd: 0, message: expect.stringContaining("service account") },
    requests: [],
  });
});
