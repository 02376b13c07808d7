import type { FileChange } from "../../git/diff.ts";
import { type Html, html } from "../html.ts";
import { filePath } from "../paths.ts";
import { cutIfTooLong } from "./parts.ts";

const MOST_FILES = 300;
const KINDS: Record<string, string> = { "+": "added", "-": "removed", "@": "hunk" };

export function diffLines(patch: string): Html {
  const lines = cutIfTooLong(patch).split("\n");
  return html`<pre class="diff">${lines.map((line) => html`<span class="${KINDS[line.charAt(0)]}">${line}\n</span>`)}</pre>`;
}

function fileDiff({ filename, previous_filename, status, additions, deletions, patch }: FileChange, sha: string): Html {
  // The brief and the plan read better rendered, so they start folded and the code comes first to the eye.
  const isOpen = !filename.startsWith(".briefs/");
  return html`<details class="card" id="diff-${encodeURIComponent(filename)}"${isOpen && html` open`}>
    <summary><code>${previous_filename && `${previous_filename} → `}${filename}</code>
      <span class="plus">+${additions}</span> <span class="minus">−${deletions}</span>
      ${status !== "removed" && html`<a class="end" href="${filePath(sha, filename)}">View</a>`}</summary>
    ${patch ? diffLines(patch) : html`<p class="empty">The file was ${status}, with no text to compare.</p>`}
  </details>`;
}

export function changedFiles(files: FileChange[], sha: string): Html {
  const left = files.length - MOST_FILES;
  return html`<section id="files"><h2>Files changed <span class="count">${files.length}</span></h2>
    ${files.slice(0, MOST_FILES).map((file) => fileDiff(file, sha))}
    ${left > 0 && html`<p class="quiet">And ${left} more.</p>`}</section>`;
}
