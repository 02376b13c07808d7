import { DOCUMENT_NAMES, readDocuments } from "../../local/documents.ts";
import { featureNumber, onlyFeature } from "../../local/features.ts";
import { findProject } from "../../local/project.ts";
import { printable } from "../../local/terminal/markdown.ts";
import { type ExitStatus, printJson, printResult, UsageError } from "../../system/exit.ts";
import { parseFlags } from "../flags.ts";

const isDocument = (word: string): boolean => DOCUMENT_NAMES.some((name) => name === word);

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, {});
  const wanted = positionals.filter(isDocument);
  const [feature, ...extra] = positionals.filter((word) => !isDocument(word));
  const project = await findProject();
  const issue = feature === undefined ? await onlyFeature(project) : featureNumber(feature);
  if (issue === null || extra.length > 0)
    throw new UsageError(`Name a feature by its number, and then any of: ${DOCUMENT_NAMES.join(", ")}.`);
  const all = await readDocuments(project, issue);
  const absent = wanted.find((name) => !all.some((document) => document.name === name));
  if (absent)
    throw new UsageError(
      `Feature ${issue} has no ${absent}.md yet. It has: ${all.map(({ name }) => name).join(", ")}.`,
    );
  const documents = all.filter(({ name }) => wanted.length === 0 || wanted.includes(name));
  const shown = documents.map(({ path, text }) => (documents.length > 1 ? `==> ${path} <==\n${text}` : text));
  if (values.json) printJson({ issue, documents });
  else printResult(printable(shown.join("\n")));
  return 0;
}
