import * as z from "zod";
import { CONFIG_PATH, defaultConfig } from "../documents/config.ts";
import { COMMITS_READ, conventionsOf, PULL_TEMPLATE_PATHS } from "../documents/conventions.ts";
import { TEMPLATES_DIR } from "../documents/paths.ts";
import { readConfig } from "../documents/read-config.ts";
import type { Facts } from "../engine/facts.ts";
import { errorsIn } from "../text/finding.ts";
import type { Repository } from "./client.ts";
import { Refusal } from "./errors.ts";
import { blobSchema, fileField, textOf } from "./files.ts";
import { nodesOf, queryRepository } from "./graphql.ts";
import { type IssueNode, issueField, issueSchema } from "./observe/issue.ts";
import type { NodeIds } from "./session.ts";
import { type Stored, storedField, storedSchema, toStored } from "./store.ts";

export interface Snapshot extends Pick<Facts, "config" | "configErrors" | "templates" | "conventions"> {
  url: string;
  /** The default branch. */
  trusted: Facts["base"];
  stored: Stored;
  issue: IssueNode | null;
  ids: NodeIds;
  /** What was asked for beyond that, and the answer. */
  more: { fields: string; found: Record<string, unknown> };
}

const snapshotSchema = z.looseObject({
  id: z.string(),
  url: z.string(),
  defaultBranchRef: z
    .object({
      name: z.string(),
      target: z.object({ oid: z.string(), history: nodesOf(z.object({ message: z.string() })) }),
    })
    .nullable(),
  config: blobSchema,
  briefTemplate: blobSchema,
  summaryTemplate: blobSchema,
  stored: storedSchema,
  issue: issueSchema,
});

/** Everything that every turn needs, in one request. `HEAD` is the default branch, the only source of settings. */
export async function readSnapshot(repository: Repository, issue: number, more = ""): Promise<Snapshot> {
  const fields = [
    `id url defaultBranchRef { name target { oid ... on Commit { history(first: ${COMMITS_READ}) { nodes { message } } } } }`,
    ...PULL_TEMPLATE_PATHS.map((path, index) => fileField(`pullTemplate${index}`, "HEAD", path)),
    fileField("config", "HEAD", CONFIG_PATH),
    fileField("briefTemplate", "HEAD", `${TEMPLATES_DIR}/brief.md`),
    fileField("summaryTemplate", "HEAD", `${TEMPLATES_DIR}/summary.md`),
    storedField(issue),
    issueField(issue),
    more,
  ];
  const found = await queryRepository(repository, fields.join("\n"), snapshotSchema);
  if (!found.defaultBranchRef) throw new Refusal(409, "The repository is empty. Push a first commit.");
  const config = readConfig(await textOf(repository, found.config));
  const messages = found.defaultBranchRef.target.history.map(({ message }) => message);
  const pullTemplate = PULL_TEMPLATE_PATHS.map(
    (_path, index) => blobSchema.parse(found[`pullTemplate${index}`])?.text,
  ).find(Boolean);
  return {
    conventions: conventionsOf(config.value ?? defaultConfig(), messages, pullTemplate?.slice(0, 10_000) ?? null),
    url: found.url,
    trusted: { branch: found.defaultBranchRef.name, head: found.defaultBranchRef.target.oid },
    config: config.value ?? defaultConfig(),
    configErrors: errorsIn(config.findings),
    templates: {
      brief: (await textOf(repository, found.briefTemplate)) ?? undefined,
      summary: (await textOf(repository, found.summaryTemplate)) ?? undefined,
    },
    stored: await toStored(repository, issue, found.stored),
    issue: found.issue,
    ids: {
      repository: found.id,
      issue: found.issue?.id,
      comments: new Map(found.issue?.comments.nodes.map(({ fullDatabaseId, id }) => [fullDatabaseId, id])),
      labels: new Map(found.issue?.labels.map(({ name, id }) => [name, id])),
    },
    more: { fields: more, found },
  };
}
