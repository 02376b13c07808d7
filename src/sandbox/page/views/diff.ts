import { numberedLines } from "../../activity/hunks.ts";
import type { FileChange } from "../../git/diff.ts";
import { type Html, html } from "../html.ts";
import { filePath } from "../paths.ts";
import { cutIfTooLong } from "./parts.ts";

const MOST_FILES = 300;
const KINDS: Record<string, string> = { "+": "added", "-": "removed", "@": "hunk" };

/** Gives the form with which to comment on a file's lines. */
type FormFor = (path: string) => Html;

export function diffLines(patch: string, takesComments = false): Html {
  const lines = numberedLines(cutIfTooLong(patch)).map(({ text, after }) => {
    const button = after
      ? html`<button type="button" data-line="${after}" aria-label="Comment on line ${after}"></button>`
      : html`<i></i>`;
    return html`<span class="${KINDS[text.charAt(0)]}">${takesComments && button}${text}\n</span>`;
  });
  return html`<pre class="diff">${lines}</pre>`;
}

function fileDiff(file: FileChange, sha: string, formFor?: FormFor): Html {
  const { filename, previous_filename, status, additions, deletions, patch } = file;
  const form = patch && status !== "removed" && formFor?.(filename);
  // The brief and the plan read better rendered, so they start folded and the code comes first to the eye.
  const isOpen = !filename.startsWith(".briefs/");
  return html`<details class="card" id="diff-${encodeURIComponent(filename)}"${isOpen && html` open`}>
    <summary><code>${previous_filename && `${previous_filename} → `}${filename}</code>
      <span class="plus">+${additions}</span> <span class="minus">−${deletions}</span>
      ${status !== "removed" && html`<a class="end" href="${filePath(sha, filename)}">View</a>`}</summary>
    ${patch ? diffLines(patch, Boolean(form)) : html`<p class="empty">The file was ${status}, with no text to compare.</p>`}${form}
  </details>`;
}

export function changedFiles(files: FileChange[], sha: string, formFor?: FormFor): Html {
  const left = files.length - MOST_FILES;
  return html`<section id="files"><h2>Files changed <span class="count">${files.length}</span></h2>
    ${files.slice(0, MOST_FILES).map((file) => fileDiff(file, sha, formFor))}
    ${left > 0 && html`<p class="quiet">And ${left} more.</p>`}</section>`;
}
