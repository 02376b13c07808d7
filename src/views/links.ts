import { documentPath } from "../documents/paths.ts";
import type { View } from "./view.ts";

export function fileUrl(repositoryUrl: string, ref: string, path: string): string {
  const encode = (name: string): string =>
    name
      .split("/")
      .map((part) => encodeURIComponent(part).replace(/[()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`))
      .join("/");
  return `${repositoryUrl}/blob/${encode(ref)}/${encode(path)}`;
}

export function documentLink({ state, host }: View, name: Parameters<typeof documentPath>[1]): string {
  return host.file(`${name}.md`, documentPath(state.feature, name));
}
