import { baseName, folderOf } from "../names.ts";

const FOLDER = String.raw`(?:/|~|\$\{?HOME\}?|[A-Za-z]:[\\/])`;
/** A `cd` to an absolute folder, which is captured with its quotes, and the `&&` or `;` after it. */
const CD = new RegExp(
  String.raw`(?<![\w-])cd (?:/d )?("${FOLDER}[^"\n]{0,300}"|'${FOLDER}[^'\n]{0,300}'|${FOLDER}(?:\\ |[^\s;&|\x60<)]){0,300})(?: {0,3}(?:&&|;) {0,3}| {0,3}$)`,
  "gm",
);
/** Any other path into a home folder. */
const HOME_PATH = /(?<=^|[\s"'`=(])(?:\/(?:Users|home)|~)\/[^\s"'`;&|)]{1,300}/gm;
const HOLDS_PROJECTS =
  /^(repos|repositories|projects?|work|workspaces?|code|src|source|dev|git|github|documents|desktop)$/i;

/** The end of an absolute folder that lies inside the repository, going by the files that the plan names. */
function partInRepository(folder: string, files: string[]): string | undefined {
  const parts = folder
    .replace(/^(~|\$\{?HOME\}?)/, "/home/author")
    .split(/[\\/]/)
    .filter((part) => part && !part.endsWith(":"));
  // A home folder has two parts, and the repository's own folder is one more.
  const first = /^(home|users)$/i.test(parts[0] ?? "") ? 3 : 1;
  return parts
    .map((_, index) =>
      index < first || HOLDS_PROJECTS.test(parts[index - 1] ?? "") ? "" : parts.slice(index).join("/"),
    )
    .find((end) => end && files.slice(0, 200).some((file) => `${file}/`.startsWith(`${end}/`)));
}

/** Removes each `cd` to a folder on the author's computer. A path that leads into the repository is made relative. */
export function withoutAuthorFolder(text: string, files: string[]): string {
  const moved = text.replace(CD, (whole, quotedFolder: string) => {
    const folder = quotedFolder.replace(/^["']|["']$/g, "");
    if (/^\/tmp(\/|$)/.test(folder)) return whole;
    const inner = partInRepository(folder, files);
    return inner ? whole.replace(quotedFolder, () => (/\s/.test(inner) ? `"${inner}"` : inner)) : "";
  });
  return moved.replace(HOME_PATH, (path) => {
    const folder = partInRepository(folderOf(path), files);
    return partInRepository(path, files) ?? (folder ? `${folder}/${baseName(path)}` : path);
  });
}
