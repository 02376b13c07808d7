// Kept apart from the handlers so that an event can be screened without loading the engine.

const TASK = String.raw`(?<task>[\w.-]+?)[:,]?`;
const TEXT = String.raw`(?<text>[^]*)`;

/** What may follow each verb on its line. A verb with `text` also takes the lines below it. */
export const grammar = {
  skip: "",
  research: TEXT,
  plan: "(?<quick>--quick)?",
  check: "",
  import: String.raw`(?<dryRunFirst>--dry-run )?(?<path>["'\x60“‘].{1,400}["'\x60”’]|[^\s-]\S{0,400})(?<dryRun> (?:--|[–—])dry-run)?`,
  approve: "",
  answer: String.raw`${TASK}(?: ${TEXT})?`,
  refine: TEXT,
  fix: TEXT,
  ask: TEXT,
  base: String.raw`\x60?(?<branch>[^\s\x60]{1,200})\x60?`,
  retry: `(?:${TASK})?`,
  drop: TASK,
  pause: "",
  resume: "",
  cancel: "",
  reopen: "",
  verify: "",
  merge: "",
  budget: String.raw`\$?(?<amount>\d{1,7}(?:[.,]\d{1,2})?)`,
  priority: "(?<priority>critical|high|medium|low)",
  after: String.raw`(?<issues>none|#?\d{1,9}(?:,? #?\d{1,9})*)`,
  todo: TEXT,
  split: "",
  status: "(?<all>all)?",
  help: "",
} as const;

/** `start` is `/brief` with anything that is not a verb. */
export type CommandName = keyof typeof grammar | "start";
