import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { BACKLOG_LABEL } from "../../engine/labels.ts";
import { idInMarker } from "../../engine/names.ts";
import { readContext } from "../../host/context.ts";
import { ImportError, importSources, readableFiles, sourcePaths, unreadFiles } from "../../importers/import.ts";
import { tidyPath } from "../../importers/names.ts";
import { gateImport } from "../../scan/gate.ts";
import { decodeText } from "../../text/decode.ts";
import type { Repository } from "../client.ts";
import { listPaths, readerOf } from "../files.ts";
import type { FeatureContext } from "../session.ts";

/** The marker ids of the backlog issues that a bot has filed, closed ones too. */
async function filedBefore({ octokit, names }: Repository): Promise<string[]> {
  const filter = { ...names, labels: BACKLOG_LABEL, state: "all" as const, per_page: 100 };
  const issues = await octokit.paginate(octokit.rest.issues.listForRepo, filter);
  return issues.flatMap(({ user, body }) => (user?.type === "Bot" ? (idInMarker(body ?? "") ?? []) : []));
}

export async function readImport(
  context: FeatureContext,
  effect: EffectOf<"read-import">,
): Promise<ResultOf<"read-import">> {
  const path = tidyPath(effect.path).replace(/^\//, "");
  const allPaths = await listPaths(context.repository, context.trusted.head);
  try {
    const paths = sourcePaths(path, allPaths);
    const { context: known, more } = await readContext(
      readerOf(context.repository),
      context.trusted.head,
      allPaths,
      paths,
    );
    const { files, findings } = readableFiles(
      paths.map((file, index) => ({ path: file, ...decodeText(more[index] ?? Buffer.alloc(0)) })),
    );
    const { blockers, warnings } = await gateImport(files);
    if (blockers.length > 0) return { failure: blockers };
    const imported = importSources(path, files);
    imported.warnings.unshift(...warnings, ...findings, ...unreadFiles(path, allPaths, paths));
    return {
      imported,
      repository: known,
      filed: imported.backlog.length > 0 ? await filedBefore(context.repository) : [],
    };
  } catch (error) {
    if (error instanceof ImportError)
      return { failure: [error.message, `Files are read from ${context.trusted.branch}.`] };
    throw error;
  }
}
