import { bullets, paragraphs } from "../../text/layout.ts";
import type { Line } from "../../text/lines.ts";
import { baseName } from "../names.ts";
import { type BacklogItem, type Format, type Place, warningIn } from "../outline.ts";
import { backlogPriority } from "../spec/sections.ts";
import { indexBy, type NonEmpty } from "../text/lists.ts";
import { blocksOf, fieldOf, textOf, titleOf } from "../text/markdown.ts";
import { bodyOf, metaText, placeIn, type Source } from "../text/source.ts";

/** The id, and a version or the like that tells two entries of one id apart. */
const ENTRY = /^\W{0,4}(TODO-\d{1,6}[a-z]?)\b( [\w.]{1,10}(?=:))? ?[:：–—-]? ?/i;
const CLOSED =
  /^\W*(done|completed?|closed|resolved|superseded|absorbed|converted|eliminated|cancell?ed|dropped|obsolete|won.?t)/i;
const FACTS = { complexity: "complexity", effort: "effort", dependson: "depends on" };

interface Entry extends BacklogItem {
  place: Place;
  isClosed: boolean;
}

/** A status or priority in front matter is about an entry only when the file is that entry. */
function entryOf(source: Source, heading: string, lines: Line[], place: Place, isWholeFile = false): Entry {
  const [label = "", id = "", version = ""] = ENTRY.exec(heading) ?? [];
  const field = (key: string): string =>
    (isWholeFile && metaText(source, key)) || (fieldOf(lines, new RegExp(`^${key}$`))[0]?.text ?? "");
  const written = heading.slice(label.length, 500);
  // A struck title may be followed by its replacement, or by what became of the entry.
  const title = written.replace(/^~~.*~~ ?(→|->|[–—-])? ?/, "");
  const remarks = written.split(/[(→—]|~~| - /).slice(1);
  const facts = Object.entries(FACTS)
    .filter(([key]) => /\w/.test(metaText(source, key)))
    .map(([key, name]) => `**${name}:** ${metaText(source, key)}`);
  return {
    key: `${id.toUpperCase()}${version.replace(/\W+/g, "-")}`,
    title: titleOf(title) || id,
    body: paragraphs(textOf(lines), bullets(facts)),
    priority: backlogPriority(field("priority")),
    place,
    isClosed:
      heading.startsWith("~~") ||
      (written !== "" && title === "") ||
      /[✅✓✔]/.test(written) ||
      [field("status"), ...remarks.filter((remark) => !written.startsWith(`~~${remark}`))].some((text) =>
        CLOSED.test(text),
      ),
  };
}

function entriesIn(source: Source): Entry[] {
  const id = metaText(source, "id");
  const blocks = blocksOf(source.lines, (title) => ENTRY.test(title));
  if (!ENTRY.test(id) && blocks.length > 0)
    return blocks.map(({ head, lines }) => entryOf(source, head.heading?.title ?? "", lines, placeIn(source, head)));
  const own = ENTRY.exec(id || baseName(source.path))?.[1];
  const title = metaText(source, "title") || source.title.replace(ENTRY, "");
  return own ? [entryOf(source, `${own}: ${title}`, bodyOf(source), placeIn(source), true)] : [];
}

/** What the tool leaves once the last entry is gone. */
function isEmptyList({ path, title, lines }: Source): boolean {
  const isList = /(^|\/)todos\/TODO\.md$/.test(path) || /^to-do list$/i.test(title);
  return isList && !lines.some(({ text }) => /^ *(- |\d+\. |##)/.test(text));
}

function merged([{ key, title, body, priority }, ...repeats]: NonEmpty<Entry>): BacklogItem {
  const added = repeats.flatMap((entry) => [`**${entry.title}**`, entry.body]);
  return { key, title, body: paragraphs(body, ...added), priority };
}

export const specflowTodo: Format = {
  name: "specflow-cc",
  holds: "backlog",
  spansFiles: true,
  recognises: (source) =>
    !/^SPEC-/i.test(metaText(source, "id")) && (entriesIn(source).length > 0 || isEmptyList(source)),
  read({ sources }) {
    const entries = sources.flatMap(entriesIn);
    const open = entries.filter(({ isClosed }) => !isClosed);
    const byKey = [...indexBy(open, ({ key }) => [key]).values()];
    const closed = entries
      .filter(({ isClosed }) => isClosed)
      .map(({ key, place }) =>
        warningIn(place, "already-done", `${key} is marked as finished or given up, and was left out.`),
      );
    const repeated = byKey
      .flatMap((same) => same.slice(1))
      .map(({ key, place }) =>
        warningIn(
          place,
          "repeated-id",
          `${key} is also an earlier entry, and was added to that one. Give it its own id.`,
        ),
      );
    return { backlog: byKey.map(merged), findings: [...closed, ...repeated] };
  },
};
