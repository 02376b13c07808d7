export const SCAN_LIMITS = {
  /** Files, folders and links that are looked at. */
  entries: 200_000,
  /** Files that are read. */
  files: 5000,
  fileBytes: 2_000_000,
  totalBytes: 50_000_000,
  settingsCharacters: 500_000,
  settingsDepth: 30,
  /** For one rule in one file; the worst are kept. */
  findings: 10,
  cloneBytes: 500_000_000,
  cloneSeconds: 120,
} as const;
