import type { Config } from "./config.ts";

/** How the team writes commits and pull requests. */
export interface Conventions {
  /** Whether subjects and titles start with a type, as in `fix: …`. */
  isConventional: boolean;
  /** `Name <address>`, or true for whoever makes the commit. */
  signOff: string | boolean;
  pullTemplate: string | null;
}

/** Where GitHub looks for the template, in its order. */
export const PULL_TEMPLATE_PATHS = [".github/", "", "docs/"].flatMap((folder) => [
  `${folder}pull_request_template.md`,
  `${folder}PULL_REQUEST_TEMPLATE.md`,
]);
export const COMMITS_READ = 20;
const FEWEST_COMMITS = 3;

export const CONVENTIONAL_SUBJECT =
  /^(?:feat|fix|docs|style|refactor|perf|test|build|ci|chore|revert)(?:\([^)\n]{1,40}\))?!?: \S/;
/** Merges, dependency bots and Briefwright say nothing about how the team writes. */
const NOT_THE_TEAMS = /^Merge |^Briefwright-Effect: |^Signed-off-by: \S+\[bot\]|^\S+\(deps(?:-dev)?\): /m;

/** The config's word, and where it says `auto`, what most of the latest commits do. */
export function conventionsOf({ conventions }: Config, messages: string[], template: string | null): Conventions {
  const own = messages.filter((message) => !NOT_THE_TEAMS.test(message));
  const mostHave = (pattern: RegExp): boolean =>
    own.length >= FEWEST_COMMITS && own.filter((message) => pattern.test(message)).length >= own.length * 0.6;
  const { subjects, sign_off, pull_template } = conventions;
  return {
    isConventional: subjects === "auto" ? mostHave(CONVENTIONAL_SUBJECT) : subjects === "conventional",
    signOff: sign_off === "auto" ? mostHave(/^Signed-off-by: /m) : sign_off,
    pullTemplate: pull_template ? template : null,
  };
}
