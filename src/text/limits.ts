/** Past one of these, a reader refuses with a finding that names it. Sizes are in characters. */
export const LIMITS = {
  document: 2_000_000,
  lines: 100_000,
  frontMatter: 16_000,
  yamlBlock: 64_000,
  yamlDepth: 20,
  tasks: 500,
  criteria: 500,
} as const;

/** The version of the stored documents that this release reads and writes. */
export const FORMAT = 1;
