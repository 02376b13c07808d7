import MarkdownIt, { type StateCore, type Token } from "markdown-it";
import { drawGraph } from "./graph/draw.ts";
import { escapeHtml, Html, html } from "./html.ts";
import { ROOT } from "./paths.ts";
import { diffLines } from "./views/diff.ts";

// The bot's own tags, which take no attributes. Views never put Markdown inside one of these, so a stray closing tag
// closes nothing, and the element around the text closes whatever was left open.
const COMMENT_OR_TAG = /(<!--[^]*?(?:-->|$)|<\/?(?:details|summary|sub)>|<br>)/;
const REFERENCE = /(?<![\w/])(#\d{1,9})\b/;

function sanitised(markup: string): string {
  const pieces = markup.split(COMMENT_OR_TAG).map((piece, index) => {
    if (index % 2 === 0) return escapeHtml(piece);
    if (!piece.startsWith("<!--")) return piece;
    return piece.endsWith("-->") ? "" : escapeHtml(piece);
  });
  return pieces.join("");
}

function withReferences(text: string): Html {
  const link = (piece: string): Html => html`<a href="${ROOT}/issues/${piece.slice(1)}">${piece}</a>`;
  return html`${text.split(REFERENCE).map((piece, index) => (index % 2 === 1 ? link(piece) : piece))}`;
}

function drawCheckbox(item: Token, text: Token): void {
  if (item.type !== "list_item_open" || text.type !== "text" || !/^\[[ x]\] /i.test(text.content)) return;
  item.attrSet("class", "task");
  text.content = (text.content[1] === " " ? "☐" : "☑") + text.content.slice(3);
}

function adjustLine(tokens: Token[], siteUrl: string): void {
  let isInLink = false;
  for (const token of tokens) {
    if (token.type.startsWith("link_")) isInLink = token.nesting === 1;
    if (token.type === "text" && !isInLink) token.type = "prose";
    // A path keeps the reader on whichever name and port they reached the sandbox by.
    const href = String(token.attrGet("href"));
    if (href.startsWith(siteUrl + ROOT)) token.attrSet("href", href.slice(siteUrl.length));
  }
}

function adjust({ tokens, env }: StateCore): void {
  for (const [index, token] of tokens.entries()) {
    const [item, first] = [tokens[index - 2], token.children?.[0]];
    if (item && first) drawCheckbox(item, first);
    adjustLine(token.children ?? [], String(env.siteUrl));
    // The page's policy allows no style attributes.
    const alignment = token.attrGet("style");
    if (alignment) token.attrs = [["align", String(alignment).replace("text-align:", "")]];
  }
}

function codeBlock({ info, content }: Token): Html {
  if (info === "diff") return diffLines(content.trimEnd());
  return (info === "mermaid" && drawGraph(content)) || html`<pre><code>${content}</code></pre>`;
}

const renderings: Record<string, (token: Token) => string> = {
  html_inline: ({ content }) => sanitised(content),
  html_block: ({ content }) => sanitised(content),
  prose: ({ content }) => withReferences(content).markup,
  fence: (token) => codeBlock(token).markup,
};

/** Images become links, since the page loads nothing from elsewhere. */
function createRenderer(breaks: boolean): ReturnType<typeof MarkdownIt> {
  const renderer = new MarkdownIt({ html: true, linkify: true, breaks }).disable("image");
  renderer.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
  renderer.validateLink = (url) => /^(https?:|mailto:|[^:]*$)/i.test(url);
  renderer.core.ruler.push("sandbox", adjust);
  for (const [type, render] of Object.entries(renderings))
    renderer.renderer.rules[type] = (tokens, index) => (tokens[index] ? render(tokens[index]) : "");
  return renderer;
}

// As on GitHub, a line break counts in a comment and not in a file.
const renderers = { comment: createRenderer(true), file: createRenderer(false) };

export function markdown(text: string, siteUrl: string, kind: keyof typeof renderers = "comment"): Html {
  return html`<div class="markdown">${new Html(renderers[kind].render(text, { siteUrl }))}</div>`;
}
