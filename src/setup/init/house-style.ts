import { workflowPaths } from "../ci/jobs.ts";
import { type Repository, readIn } from "../repository.ts";

// The Action's code is in binary files of under 500 kB, behind a launcher with no extension, so that tools for source
// code and hooks against large files pass it over.

const LAST_COMMENT = "# prettier-ignore\n---\n";

/** Tools that read YAML in only some repositories: how to tell, and the comment that turns each off for a file. */
const SWITCHES: [sign: RegExp, comment: string][] = [
  [/eslint-plugin-yml|@antfu\/eslint-config/, "# eslint-disable"],
  [/cspell/i, "# cspell:disable"],
];

/** Checks that judge every file or workflow by a policy, which only a person can make an exception to. */
const POLICIES: [sign: RegExp, name: string][] = [
  [/REUSE\.toml|\.reuse\/dep5|fsfe\/reuse/, "REUSE"],
  [/\.licenserc\./, "license-eye"],
  [/apache-rat|org\.apache\.commons<\/groupId>\s*<artifactId>commons-parent/, "Apache RAT"],
  [/zizmor/, "zizmor"],
];

/** Text in which the names of the repository's tools occur. */
function signsIn(repository: Repository): string {
  const settings = ["package.json", "pom.xml", ".pre-commit-config.yaml", ...workflowPaths(repository)];
  const names = repository.paths.filter((path) => !path.includes("/") || path.startsWith(".reuse/"));
  return [...names, ...settings.map((path) => readIn(repository, ".", path))].join("\n");
}

/** The licence notice with which the repository's own workflows start. */
function licenceHeader(repository: Repository): string {
  const starts = workflowPaths(repository).map(
    (path) => /^(?:#.*\n)+/.exec(readIn(repository, ".", path).replaceAll("\r\n", "\n"))?.[0] ?? "",
  );
  const notices = starts.filter(
    (start) => /copyright|SPDX-|licensed (to|under)/i.test(start) && !/not certified by GitHub/.test(start),
  );
  return notices.length * 2 > starts.length ? `${notices[0]}\n` : "";
}

/** Gives one of our YAML files the comments that the repository's tools want of it. */
export function houseStyle(repository: Repository): (yaml: string) => string {
  const signs = signsIn(repository);
  const comments = SWITCHES.filter(([sign]) => sign.test(signs)).map(([, comment]) => `${comment}\n`);
  const header = licenceHeader(repository) + comments.join("");
  return (yaml) => (yaml.includes(LAST_COMMENT) ? header + yaml : yaml);
}

export function policiesIn(repository: Repository): string[] {
  const signs = signsIn(repository);
  return POLICIES.filter(([sign]) => sign.test(signs)).map(([, name]) => name);
}
