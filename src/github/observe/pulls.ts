import * as z from "zod";
import type { PullFacts } from "../../engine/facts.ts";
import { readCheckId } from "../../engine/names.ts";
import { clip, visibleText } from "../../text/visible-text.ts";
import { ACTOR, nodesOf, personSchema } from "../graphql.ts";

export const PULL = `{
  state isDraft mergeable headRefOid baseRefName
  reviews(last: 10) { nodes { fullDatabaseId state body author ${ACTOR} comments(first: 30) { nodes { path line body } } } }
  commits(last: 1) { nodes { commit { statusCheckRollup { contexts(first: 100) { nodes {
    ... on CheckRun { name status conclusion externalId title }
    ... on StatusContext { context state description }
  } } } } } }
}`;

const optional = z.string().nullish();
const contextSchema = z.object({
  name: optional,
  status: optional,
  conclusion: optional,
  externalId: optional,
  title: optional,
  context: optional,
  state: optional,
  description: optional,
});
const words = z.string().transform((text) => clip(visibleText(text), 2000));

const pullNodeSchema = z.object({
  state: z.enum(["OPEN", "MERGED", "CLOSED"]),
  isDraft: z.boolean(),
  mergeable: z.string(),
  headRefOid: z.string(),
  baseRefName: z.string(),
  reviews: nodesOf(
    z.object({
      fullDatabaseId: z.coerce.number(),
      state: z.string(),
      body: words,
      author: personSchema,
      comments: nodesOf(z.object({ path: z.string(), line: z.number().nullable(), body: words })),
    }),
  ),
  commits: nodesOf(
    z.object({ commit: z.object({ statusCheckRollup: z.object({ contexts: nodesOf(contextSchema) }).nullable() }) }),
  ),
});

function ownCi(contexts: z.infer<typeof contextSchema>[]): PullFacts["ci"] {
  // Our workflow's control job shows up as a check on whatever commit woke it.
  const theirs = contexts.filter(({ externalId, name }) => !readCheckId(externalId ?? "") && name !== "control");
  const failed = theirs.filter(({ conclusion, state }) =>
    ["FAILURE", "TIMED_OUT", "ERROR"].includes(conclusion ?? state ?? ""),
  );
  return {
    pending: theirs.some(({ status, state }) => (status ? status !== "COMPLETED" : state === "PENDING")),
    failures: failed.map((check) =>
      clip(visibleText(`${check.name ?? check.context}: ${check.title ?? check.description ?? "failed"}`), 300),
    ),
  };
}

export const pullSchema = pullNodeSchema.transform((pull): PullFacts => {
  const inForce = pull.reviews.filter(
    ({ state, author }, index) =>
      state === "CHANGES_REQUESTED" &&
      !pull.reviews.slice(index).some((later) => later.author === author && later.state === "APPROVED"),
  );
  return {
    state: ({ OPEN: "open", MERGED: "merged", CLOSED: "closed" } as const)[pull.state],
    head: pull.headRefOid,
    base: pull.baseRefName,
    draft: pull.isDraft,
    conflicting: pull.mergeable === "CONFLICTING",
    reviews: inForce.map(({ fullDatabaseId, author, body, comments }) => ({
      id: fullDatabaseId,
      author,
      body,
      comments,
    })),
    ci: ownCi(pull.commits[0]?.commit.statusCheckRollup?.contexts ?? []),
  };
});
