import * as z from "zod";
import { trailer } from "../../engine/names.ts";
import type { FeatureContext } from "../session.ts";

const viewerSchema = z.object({ viewer: z.object({ login: z.string(), databaseId: z.number() }) });

/** A check of sign-offs compares this with the commit's author, which GitHub sets to the token's account. */
async function ownIdentity({ repository }: FeatureContext): Promise<string> {
  const { viewer } = viewerSchema.parse(await repository.octokit.graphql("query { viewer { login databaseId } }"));
  const name = viewer.login.replace(/(\[bot])?$/, "[bot]");
  return `${name} <${viewer.databaseId}+${name}@users.noreply.github.com>`;
}

/** The end of the message of a commit that an effect makes. */
export async function trailersOf(context: FeatureContext, effectId: string): Promise<string> {
  const { signOff } = context.conventions;
  if (signOff === false) return trailer(effectId);
  return `${trailer(effectId)}\nSigned-off-by: ${signOff === true ? await ownIdentity(context) : signOff}`;
}
