/** A project's folder. Names are relative to it. */
export interface Folder {
  has: (name: string | RegExp) => boolean;
  list: (pattern: RegExp) => string[];
  /** Empty if the file is absent or was not read. */
  read: (name: string) => string;
}

export interface Toolchain {
  language: string;
  tools: string[];
  setup: string[];
  test?: string;
  lint?: string;
  types?: string;
}

export interface Detector {
  manifests: string[];
  detect: (folder: Folder) => Toolchain | null;
}

/** Those of the space-separated names that a manifest mentions. */
export function mentioned(manifest: string, names: string): string[] {
  const words = new Set(manifest.toLowerCase().split(/[^a-z0-9]+/));
  return names.split(" ").filter((name) => words.has(name.toLowerCase()));
}
