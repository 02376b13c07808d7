import * as z from "zod";
import { asText, type Reader } from "../host/reader.ts";
import type { Repository } from "./client.ts";
import { literal, queryRepository } from "./graphql.ts";

const FILES_PER_QUERY = 100;

const BLOB = "{ ... on Blob { oid text byteSize } }";

/** A folder at the path has none of these fields. */
export const blobSchema = z
  .object({ oid: z.string().optional(), text: z.string().nullish(), byteSize: z.number().optional() })
  .nullish();
export type Blob = z.infer<typeof blobSchema>;

/** For a commit's `file`, which ties the file to that commit and not to a branch's name. */
export const entrySchema = z.object({ object: blobSchema }).nullish();

export function entryField(alias: string, path: string): string {
  return `${alias}: file(path: ${literal(path)}) { object ${BLOB} }`;
}

export function fileField(alias: string, ref: string, path: string): string {
  return `${alias}: object(expression: ${literal(`${ref}:${path}`)}) ${BLOB}`;
}

export async function readBlob({ octokit, names }: Repository, id: string): Promise<Buffer> {
  const { data } = await octokit.rest.git.getBlob({ ...names, file_sha: id });
  return Buffer.from(data.content, "base64");
}

/** GraphQL leaves out or alters the text of large, binary and oddly encoded files. Those take another request. */
export async function bytesOf(repository: Repository, blob: Blob): Promise<Buffer | null> {
  if (!blob?.oid) return null;
  const inline = Buffer.from(blob.text ?? "");
  return inline.length === blob.byteSize ? inline : readBlob(repository, blob.oid);
}

export async function textOf(repository: Repository, blob: Blob): Promise<string | null> {
  const bytes = await bytesOf(repository, blob);
  return bytes && asText(bytes);
}

export async function readFiles(
  repository: Repository,
  files: { ref: string; path: string }[],
): Promise<(Buffer | null)[]> {
  const contents: (Buffer | null)[] = [];
  for (let start = 0; start < files.length; start += FILES_PER_QUERY) {
    const batch = files.slice(start, start + FILES_PER_QUERY);
    const fields = batch.map(({ ref, path }, index) => fileField(`f${index}`, ref, path)).join("\n");
    const blobs = await queryRepository(repository, fields, z.record(z.string(), blobSchema));
    for (const index of batch.keys()) contents.push(await bytesOf(repository, blobs[`f${index}`]));
  }
  return contents;
}

/** Whether each path is a plain file in the commit, or is not there. With many paths it does not ask, and says no. */
export async function arePlainFiles(repository: Repository, commit: string, paths: string[]): Promise<boolean> {
  if (paths.length > FILES_PER_QUERY) return false;
  const fields = paths.map((path, index) => `f${index}: file(path: ${literal(path)}) { mode }`);
  const { object } = await queryRepository(
    repository,
    `object(oid: ${literal(commit)}) { ... on Commit { ${fields.join(" ")} } }`,
    z.object({ object: z.record(z.string(), z.object({ mode: z.number() }).nullable()).nullable() }),
  );
  return object !== null && Object.values(object).every((entry) => entry === null || entry.mode === 0o100644);
}

async function listFolder(repository: Repository, ref: string, path: string): Promise<string[]> {
  const { folder } = await queryRepository(
    repository,
    `folder: object(expression: ${literal(`${ref}:${path}`)}) { ... on Tree { entries { name } } }`,
    z.object({ folder: z.object({ entries: z.array(z.object({ name: z.string() })).default([]) }).nullable() }),
  );
  return folder?.entries.map(({ name }) => name) ?? [];
}

/** The files of a commit. A link's text is only where it points, so links are left out. */
export async function listPaths({ octokit, names }: Repository, commit: string): Promise<string[]> {
  const { data } = await octokit.rest.git.getTree({ ...names, tree_sha: commit, recursive: "1" });
  return data.tree.filter(({ mode }) => mode.startsWith("100")).map(({ path }) => path);
}

export function readerOf(repository: Repository): Reader {
  return {
    files: (files) => readFiles(repository, files),
    blob: (id) => readBlob(repository, id),
    folder: (ref, path) => listFolder(repository, ref, path),
  };
}
