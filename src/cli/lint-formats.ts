import { basename } from "node:path";
import { type Finding, warningAt } from "../documents/finding.ts";
import { lintBrief } from "../documents/lint/brief.ts";
import { lintPlan } from "../documents/lint/plan.ts";

export interface LintInput {
  path: string;
  text: string;
  /** The text of the brief in the same folder, or null. */
  briefBeside: () => string | null;
}

export interface LintFormat {
  name: string;
  /** The file names that a folder is searched for. */
  fileName: RegExp;
  looksLike: (text: string) => boolean;
  /** May import what it needs, so that other formats do not pay for it at start-up. */
  lint: (input: LintInput) => Finding[] | Promise<Finding[]>;
}

export const BRIEF_NAME = /^brief\.md$/i;

export const lintFormats: LintFormat[] = [
  {
    name: "config",
    fileName: /^briefwright\.ya?ml$/i,
    looksLike: (text) =>
      !/^(---\r?\n(format|issue|title)|##)/im.test(text) &&
      /^(agent|profile|merge|budget|setup|checks|max_\w+):/im.test(text),
    lint: async ({ text }) => (await import("../documents/read-config.ts")).readConfig(text).findings,
  },
  {
    name: "plan",
    fileName: /^plan\.md$/i,
    looksLike: (text) => /^#{1,4}[^\S\n]*(tasks[^\S\n]*$|\**T\d+\**:)/im.test(text),
    lint({ text, briefBeside }) {
      const brief = briefBeside();
      const alone = warningAt(1, "no-brief", "There is no brief.md beside this plan, so coverage was not checked.");
      return [...(brief === null ? [alone] : []), ...lintPlan(text, brief)];
    },
  },
  {
    name: "brief",
    fileName: BRIEF_NAME,
    looksLike: (text) => /^#{1,3}[^\S\n]*(acceptance\scriteria|intent|goal|non.goals)\b/im.test(text),
    lint: ({ text }) => lintBrief(text),
  },
];

/** By name, then by content. Any other YAML file that is named outright is taken to be a config. */
export function formatOf(path: string, text: string): LintFormat | undefined {
  const name = /\.ya?ml$/i.test(path) ? "briefwright.yml" : basename(path);
  return (
    lintFormats.find(({ fileName }) => fileName.test(name)) ?? lintFormats.find(({ looksLike }) => looksLike(text))
  );
}
