import { createPublicKey } from "node:crypto";
import { appKeys, installationCredential, issueToken } from "../auth.ts";
import { APP } from "../world.ts";
import type { BuiltInAction } from "./scope.ts";

/** actions/create-github-app-token. */
export const createAppToken: BuiltInAction = ({ world, run, record, tokens, masks }, inputs) => {
  const key = inputs["private-key"]?.replaceAll("\\n", "\n");
  if (!key) throw new Error("Input required and not supplied: private-key");
  if (
    (inputs["client-id"] ?? inputs["app-id"]) !== String(APP.id) ||
    !createPublicKey(key).equals(appKeys().publicKey)
  ) {
    throw new Error("A JSON web token could not be decoded: the app id or the private key is wrong.");
  }
  const token = issueToken(world, { ...installationCredential(world), job: { runId: run.id, name: record.name } });
  tokens.push(token);
  masks.add(token);
  const outputs = { token, "installation-id": String(APP.installationId), "app-slug": APP.slug };
  return { ok: true, log: "Created an installation token.", outputs };
};
