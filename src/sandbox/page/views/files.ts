import { isUtf8 } from "node:buffer";
import { posix } from "node:path";
import { findFrontMatter } from "../../../documents/front-matter.ts";
import { decodeText } from "../../../text/decode.ts";
import { ApiError, found } from "../../errors.ts";
import { entryAt, readCommit } from "../../git/commits.ts";
import { diff } from "../../git/diff.ts";
import { type Entry, readBlob, readTree } from "../../git/trees.ts";
import { isPull } from "../../records.ts";
import type { World } from "../../world.ts";
import { type Html, html } from "../html.ts";
import { markdown } from "../markdown.ts";
import { editPath, filePath } from "../paths.ts";
import { changedFiles } from "./diff.ts";
import type { Page } from "./frame.ts";
import { cutIfTooLong, hiddenFields, plainText, rows, threadLink, time } from "./parts.ts";

/** A branch's name may hold slashes. One that was deleted lives on in its pull request, so old links still work. */
function locate(world: World, place: string): { ref: string; commit: string; path: string } {
  const names = place.split("/");
  for (const end of names.keys()) {
    const ref = names.slice(0, end + 1).join("/");
    const commit =
      world.git.resolve(ref === "HEAD" ? world.defaultBranch : ref) ??
      world.issues.filter(isPull).findLast(({ head }) => head.ref === ref)?.head.sha;
    if (commit) return { ref, commit, path: names.slice(end + 1).join("/") };
  }
  throw new ApiError(404, `${place} is on no branch.`);
}

function folderView(world: World, ref: string, folder: Entry): Html {
  const entries = readTree(world.git, folder.sha).toSorted((a, b) => b.type.localeCompare(a.type));
  const link = ({ path, type }: Entry): Html =>
    html`<a href="${filePath(ref, posix.join(folder.path, path))}">${path}${type === "tree" && "/"}</a>`;
  return rows(entries.map(link), "The folder is empty.");
}

/** The editor writes UTF-8 with line feeds, so it takes only files that would come back unchanged. */
function editableText(world: World, ref: string, { type, sha }: Entry): string | null {
  const bytes = type === "blob" && world.git.branch(ref) ? readBlob(world.git, sha) : null;
  return bytes && isUtf8(bytes) && !bytes.includes("\r") && !bytes.includes(0) ? bytes.toString() : null;
}

function fileView(world: World, { path, type, sha }: Entry): Html {
  const text = type === "blob" ? decodeText(readBlob(world.git, sha)).value : null;
  if (typeof text !== "string") return html`<p class="card empty">This cannot be shown as text.</p>`;
  if (!/\.md$/i.test(path)) return html`<div class="card">${plainText(text)}</div>`;
  const lines = cutIfTooLong(text).split("\n");
  const end = lines[0]?.trim() === "---" ? findFrontMatter(lines)?.end : undefined;
  const frontMatter = end && plainText(lines.slice(1, end).join("\n"));
  const body = lines.slice(end ? end + 1 : 0).join("\n");
  return html`<div class="card document">${frontMatter}${markdown(body, world.url, "file")}</div>`;
}

export function filePage(world: World, place: string): Page {
  const { ref, commit, path } = locate(world, place);
  const entry = found(entryAt(world.git, commit, path), `${ref} has no ${path}.`);
  const names = path.split("/").filter(Boolean);
  const crumbs = names.map(
    (name, index) => html` / <a href="${filePath(ref, names.slice(0, index + 1).join("/"))}">${name}</a>`,
  );
  const issue = world.issues[Number(/^\.briefs\/(\d+)-/.exec(path)?.[1]) - 1];
  const main = html`<div class="heading"><h1 class="crumbs"><a href="${filePath(ref)}"><code>${ref === commit ? ref.slice(0, 7) : ref}</code></a>${crumbs}</h1>
    <span class="end">${issue && html`Back to ${threadLink(issue)}`}</span>
    ${editableText(world, ref, entry) !== null && html`<a class="button" href="${editPath(ref, path)}">Edit</a>`}</div>
    ${entry.type === "tree" ? folderView(world, ref, entry) : fileView(world, entry)}`;
  return { title: names.at(-1) ?? ref, tab: "Code", main };
}

export function editPage(world: World, place: string): Page {
  const { ref, commit, path } = locate(world, place);
  const entry = found(entryAt(world.git, commit, path), `${ref} has no ${path}.`);
  const text = found(
    editableText(world, ref, entry),
    "Only UTF-8 files with line feeds, on a branch, can be edited here.",
  );
  // HTML drops the first line break in a textarea.
  const main = html`<h1 class="crumbs">Editing <b>${path}</b> on <code>${ref}</code></h1>
    <form id="editor" class="composer" method="post" action="${editPath(ref, path)}" data-frozen>
      ${hiddenFields({ act: "commit", branch: ref, path, sha: entry.sha })}
      <textarea name="body" aria-label="Text" rows="25" spellcheck="false">\n${text}</textarea>
      <div class="buttons"><button class="primary">Commit</button><a class="button" href="${filePath(ref, path)}">Cancel</a></div>
    </form>`;
  return { title: `Editing ${path}`, tab: "Code", main };
}

export function commitPage(world: World, sha: string): Page {
  const { message, author, parents } = readCommit(world.git, sha);
  const [title = "", ...rest] = message.split("\n");
  const body = rest.join("\n").trim();
  const main = html`<h1>${title}</h1>
    <p class="byline"><code>${sha.slice(0, 7)}</code> by ${author.name} ${time(author.date)}</p>
    ${body && html`<div class="card">${plainText(body)}</div>`}${changedFiles(diff(world.git, parents[0], sha), sha)}`;
  return { title, tab: "Code", main };
}
