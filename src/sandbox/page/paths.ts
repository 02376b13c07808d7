import { fileUrl } from "../../views/links.ts";
import { type Issue, isPull } from "../records.ts";
import { FULL_NAME } from "../world.ts";

/** Paths are GitHub's, so the links that the bot writes lead somewhere. */
export const ROOT = `/${FULL_NAME}`;

export function threadPath(issue: Issue): string {
  return `${ROOT}/${isPull(issue) ? "pull" : "issues"}/${issue.number}`;
}

export function editPath(branch: string, path: string): string {
  return filePath(branch, path).replace("/blob/", "/edit/");
}

export function filePath(ref: string, path = ""): string {
  return fileUrl(ROOT, ref, path);
}
