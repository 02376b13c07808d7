import { isUpload, type Site } from "./links.ts";

const MOST_MEGABYTES = 5;
const MOST_REDIRECTS = 3;
const TIMEOUT_MS = 8000;

export type Download = { bytes: Buffer } | { unread: string; isHidden?: boolean };

async function readBody(response: Response): Promise<Download> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MOST_MEGABYTES * 2 ** 20) return { unread: `it is larger than ${MOST_MEGABYTES} MB` };
    chunks.push(chunk);
  }
  return { bytes: Buffer.concat(chunks) };
}

/** Sends no token, and checks each address that it is sent on to before it asks for it. */
export async function download(start: URL, site: Site): Promise<Download> {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  try {
    for (let url = start, hops = 0; hops <= MOST_REDIRECTS; hops++) {
      if (!isUpload(url, site)) return { unread: "it leads away from GitHub's uploads", isHidden: hops > 0 };
      const response = await fetch(url, { redirect: "manual", signal });
      if (response.ok) return await readBody(response);
      await response.body?.cancel();
      const next = response.headers.get("location");
      if (!next) return { unread: `GitHub answered ${response.status}`, isHidden: response.status < 500 };
      url = new URL(next, url);
    }
    return { unread: "it redirects too often" };
  } catch {
    return { unread: signal.aborted ? `it took over ${TIMEOUT_MS / 1000} seconds` : "the download failed" };
  }
}
