import * as z from "zod";
import { type Attached, sourceOf } from "../../engine/source.ts";
import { redactSecrets } from "../../proof/guard/secrets.ts";
import { decodeText } from "../../text/decode.ts";
import { clip, visibleText, withoutComments } from "../../text/visible-text.ts";
import { asRefusal, unless } from "../errors.ts";
import { permissionOf } from "../observe/people.ts";
import type { FeatureContext } from "../session.ts";
import { type Download, download } from "./download.ts";
import { type Link, linksIn, type Site, siteOf } from "./links.ts";

// GitHub may in time drop a screenshot's blob, which no branch holds.

const MOST = { files: 6, issues: 5, named: 30 };
const TEXT_LENGTH = 8000;
const IMAGES = { png: /^\x89PNG/, jpg: /^\xff\xd8\xff/, gif: /^GIF8[79]a/, webp: /^RIFF[^]{4}WEBP/ };

/** A private repository's images are served only at the signed addresses in the issue's rendered text. */
async function signedAddress({ repository, state }: FeatureContext, url: URL): Promise<URL | null> {
  const id = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/.exec(url.pathname)?.[0];
  if (!id) return null;
  const { issues } = repository.octokit.rest;
  const request = { ...repository.names, issue_number: state.issue, mediaType: { format: "full" } };
  const [issue, comments] = await Promise.all([
    issues.get(request),
    issues.listComments({ ...request, per_page: 100 }),
  ]);
  const html = [issue.data, ...comments.data].map(({ body_html }) => z.string().catch("").parse(body_html)).join("\n");
  const signed = new RegExp(`src="(https?://[^"]*${id}[^"]*\\?jwt=[^"]+)"`).exec(html)?.[1]?.replaceAll("&amp;", "&");
  return signed && URL.canParse(signed) ? new URL(signed) : null;
}

/** A log says what was run at its start, and what went wrong at its end. */
function startAndEnd(text: string): string {
  if (text.length <= TEXT_LENGTH) return text;
  const wholeLines = (part: string, edge: RegExp): string => (part.includes("\n") ? part.replace(edge, "") : part);
  const start = wholeLines(text.slice(0, TEXT_LENGTH / 4), /[^\n]*$/);
  return `${start}[…]\n${wholeLines(text.slice(-TEXT_LENGTH * 0.75), /^[^\n]*\n/)}`;
}

async function readUpload(context: FeatureContext, url: URL, site: Site): Promise<Omit<Attached, "name">> {
  let got: Download = await download(url, site);
  const signed = "unread" in got && got.isHidden ? await signedAddress(context, url) : null;
  if (signed) got = await download(signed, site);
  if ("unread" in got) return { unread: got.unread };

  const head = got.bytes.toString("latin1", 0, 12);
  const extension = (Object.keys(IMAGES) as (keyof typeof IMAGES)[]).find((name) => IMAGES[name].test(head));
  if (extension) {
    // A blob that no commit holds adds nothing to any branch, and a work job's token can read it.
    const { octokit, names } = context.repository;
    const blob = await octokit.rest.git.createBlob({
      ...names,
      content: got.bytes.toString("base64"),
      encoding: "base64",
    });
    return { image: { blob: blob.data.sha, extension } };
  }
  const text = head.startsWith("%PDF") ? null : decodeText(got.bytes).value;
  if (text === null) return { unread: "it is neither text nor a PNG, JPEG, GIF or WebP image" };
  // Masked before it is cut to size, since half of a secret is not recognised.
  const rough =
    text.length > 8 * TEXT_LENGTH ? `${text.slice(0, 4 * TEXT_LENGTH)}\n${text.slice(-4 * TEXT_LENGTH)}` : text;
  return { text: startAndEnd(await redactSecrets(rough)) };
}

async function readIssue(context: FeatureContext, number: number): Promise<Omit<Attached, "name">> {
  const { octokit, names } = context.repository;
  const get = (issue_number: number) => unless([404, 410], octokit.rest.issues.get({ ...names, issue_number }));
  const linked = (await get(number))?.data;
  if (!linked) return { unread: "there is no such issue" };
  const author = linked.user?.type === "Bot" ? undefined : linked.user?.login;
  const isTrusted =
    author && ((await permissionOf(context, author)) || author === (await get(context.state.issue))?.data.user?.login);
  if (!isTrusted) return { unread: "its author neither opened this issue nor has write access" };
  const text = `${withoutComments(linked.title)}\n\n${visibleText(linked.body ?? "")}`;
  return { text: clip(await redactSecrets(text), TEXT_LENGTH) };
}

async function readLink(context: FeatureContext, link: Link, site: Site, known: Attached[]): Promise<Attached> {
  const { name } = link;
  if ("unread" in link) return { name, unread: link.unread };
  const kind = "issue" in link ? "issues" : "files";
  const taken = known.filter((each) => !each.unread && each.name.startsWith("#") === (kind === "issues"));
  if (taken.length >= MOST[kind]) return { name, unread: `only ${MOST[kind]} ${kind} are read` };
  try {
    return {
      name,
      ...(await ("issue" in link ? readIssue(context, link.issue) : readUpload(context, link.url, site))),
    };
  } catch (error) {
    const refusal = asRefusal(error);
    if (!refusal) throw error;
    return { name, unread: `GitHub answered ${refusal.status}` };
  }
}

/** What the issue and its trusted comments attach or link, apart from what the state has already. */
export async function readAttached(context: FeatureContext): Promise<Attached[]> {
  const { state, repository } = context;
  const source = state.interview ? sourceOf(state.interview) : state.source;
  if (!source) return [];
  const site = siteOf(repository.octokit.request.endpoint.DEFAULTS.baseUrl, repository.names);
  const links = linksIn([source.body, ...source.comments.map(({ text }) => text)], site).filter(
    ({ name }) => name !== `#${state.issue}` && !state.attached.some((known) => known.name === name),
  );
  // The host's lease is short, and the model has yet to be asked.
  const deadline = Date.now() + 40_000;
  const fresh: Attached[] = [];
  for (const link of links.slice(0, Math.max(0, MOST.named - state.attached.length))) {
    const late = { name: link.name, unread: "the time for downloads ran out" };
    fresh.push(await readLink(context, Date.now() < deadline ? link : late, site, [...state.attached, ...fresh]));
  }
  return fresh;
}
