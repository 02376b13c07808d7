import { existsSync } from "node:fs";
import type { SourceFile } from "../importers/text/source.ts";

/** The brief and the plan of the feature that an argument names by its number. Null if it is a path. */
export async function numberedFeature(name: string): Promise<SourceFile[] | null> {
  const digits = /^#?(\d{1,9})$/.exec(name)?.[1];
  if (digits === undefined || existsSync(name)) return null;
  // Loaded only here, so that a command that is given a path starts as fast as it can.
  const [{ readDocuments }, { findProject }] = await Promise.all([
    import("../local/documents.ts"),
    import("../local/project.ts"),
  ]);
  const documents = await readDocuments(await findProject(), Number(digits));
  return documents
    .filter((document) => ["brief", "plan"].includes(document.name))
    .map(({ path, text }) => ({ path, text }));
}
