import { fencesByLine } from "../../text/markdown/forgiving.ts";
import { maskSpans } from "../../text/markdown/spans.ts";

export type Link = { name: string } & ({ issue: number } | { url: URL } | { unread: string });

/** Where the repository's pages are, and its `owner/name`. */
export interface Site {
  origin: string;
  fullName: string;
}

/** github.com keeps uploads on these. A server of one's own keeps them on itself. */
const UPLOAD_HOST =
  /^(?:(?:user-images|private-user-images|objects)\.githubusercontent\.com|github-production-user-asset-6210df\.s3\.amazonaws\.com)$/;
const LINK = /(!\[[^\]]{0,300}\]\(<?|src=["'])?(https?:\/\/[^\s<>"')\]]{1,2000})|(?<![\w&/])#(\d{1,8})\b/g;
const FILE = /\.(?:png|jpe?g|gif|webp|svg|log|txt|zip|gz|pdf|mp4|mov)$/i;

export function siteOf(apiUrl: string, { owner, repo }: { owner: string; repo: string }): Site {
  return { origin: new URL(apiUrl).origin.replace("//api.", "//"), fullName: `${owner}/${repo}`.toLowerCase() };
}

/** Whether an address is one at which GitHub keeps what people attach. Nothing else is ever requested. */
export function isUpload(url: URL, { origin, fullName }: Site): boolean {
  const path = url.pathname.toLowerCase();
  const folders = ["user-attachments", "storage", `${fullName}/files`, `${fullName}/assets`];
  if (url.username || url.password) return false;
  if (url.origin === origin) return folders.some((folder) => path.startsWith(`/${folder}/`));
  return origin === "https://github.com" && url.protocol === "https:" && UPLOAD_HOST.test(url.host);
}

function linkAt(address: string, isEmbedded: boolean, site: Site): Link | [] {
  const name = address.replace(/[.,;:!?]+$/, "");
  if (!URL.canParse(name)) return [];
  const url = new URL(name);
  if (isUpload(url, site)) return { name, url };
  const [, repository, number] = /^\/([^/]+\/[^/]+)\/(?:issues|pull)\/(\d{1,8})\b/.exec(url.pathname) ?? [];
  if (url.origin === site.origin && repository) {
    const isOurs = repository.toLowerCase() === site.fullName;
    return isOurs ? { name: `#${number}`, issue: Number(number) } : { name, unread: "it is in another repository" };
  }
  return isEmbedded || FILE.test(url.pathname) ? { name, unread: "it is not an upload to GitHub" } : [];
}

/** The uploads, images and issues that some texts point to outside code, each once. */
export function linksIn(texts: string[], site: Site): Link[] {
  const prose = texts.flatMap((text) => {
    const lines = text.split("\n");
    const fences = fencesByLine(lines);
    return lines.flatMap((line, index) => (fences[index] ? [] : maskSpans(line, " ")));
  });
  const links = [...prose.join("\n").matchAll(LINK)].flatMap(([, embed, address, number]) =>
    address ? linkAt(address, embed !== undefined, site) : { name: `#${number}`, issue: Number(number) },
  );
  return [...new Map(links.map((link) => [link.name, link])).values()];
}
