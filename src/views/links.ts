import { documentPath, featureBranch } from "../documents/paths.ts";
import type { State } from "../engine/state.ts";

export function fileUrl(repositoryUrl: string, ref: string, path: string): string {
  const encode = (name: string): string =>
    name
      .split("/")
      .map((part) => encodeURIComponent(part).replace(/[()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`))
      .join("/");
  return `${repositoryUrl}/blob/${encode(ref)}/${encode(path)}`;
}

export function documentLink(state: State, repositoryUrl: string, name: Parameters<typeof documentPath>[1]): string {
  const ref = state.phase === "done" ? "HEAD" : featureBranch(state.feature);
  return `[${name}.md](${fileUrl(repositoryUrl, ref, documentPath(state.feature, name))})`;
}
