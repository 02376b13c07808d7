import { relative } from "node:path";
import { featureBranch } from "../../documents/paths.ts";
import type { State } from "../../engine/state.ts";
import { code } from "../../text/escape.ts";
import { HIDDEN_REFS } from "../branches.ts";
import { LOCAL_URL } from "../context.ts";
import { patchPath } from "../no-commit.ts";
import type { Project } from "../project.ts";
import { RunRecords } from "../run-records.ts";
import type { Thread } from "../thread.ts";
import { renderMarkdown, type Style } from "./markdown.ts";

/** The feature that a comment is about. `flags` are those that the next command needs too. */
export interface Subject {
  project: Project;
  state: State;
  thread: Thread;
  flags: string;
}

/** The engine words its comments for GitHub. These are the parts that would mislead in a terminal. */
const REWORDINGS: [RegExp, string][] = [
  [
    /Edit the file if anything is off\. Then add the label `brief:plan`, or comment/g,
    "If anything is off, `/brief refine what should change`. Otherwise",
  ],
  [/add the label `brief:plan` or comment | The label `brief:plan` does the same\./g, ""],
  [/Merge (?:it|#\d+), or comment `\/brief merge`/g, "Take it with `/brief merge`"],
  [/Comment `\/brief approve` to lock it and start\./g, "Approving locks it and starts the work."],
  [/[Cc]omment `\/brief` on each to start it/g, "`briefwright status` lists them"],
  [/Nothing new starts until someone comments `\/brief retry`\./g, "Once that is fixed, `/brief resume` goes on."],
  [/Fix the problem, then `\/brief retry`/g, "Fix the problem, then `/brief resume`"],
  [/\bComment (?=`\/brief)/g, "Run "],
  [/([Rr])eply with (?=`\/brief)/g, "$1un "],
  [/\*\*I need a maintainer\.\*\*/g, "**This needs you.**"],
  [/The work is in draft #/g, "The work is on #"],
  [/GitHub would not merge/g, "I did not merge"],
  [/Deal with that, then merge it yourself\./g, "Take it with `/brief merge`."],
  [/Runs are being stopped and pull requests closed\./g, "Its runs are stopped, and its branches stay."],
  [/Store it as a repository secret, pass it to the work job and list/g, "Export it, and list"],
  [/Never put a secret in a comment\./g, "Never put a secret in an answer."],
  [/or push a fix\./g, "or commit a fix on its branch."],
  [/Push a fix\b/g, "Commit a fix on the feature branch"],
  [/Work goes on by itself when there is room/g, "`/brief resume` goes on when there is room"],
];

function shellWord(text: string): string {
  return /^[\w./:@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function nearPath(path: string): string {
  const near = relative(process.cwd(), path);
  return shellWord(near.length < path.length ? near : path);
}

function refOf({ thread }: Subject, branch: string): string {
  return thread.noCommit ? HIDDEN_REFS + branch : branch;
}

/** The shell command that does what a `/brief` comment does on GitHub. */
function commandFor(subject: Subject, words: string): string {
  const { project, state, thread, flags } = subject;
  const { issue } = state;
  const run = `briefwright run ${issue}${flags}`;
  const [verb = "", ...rest] = words.split(" ");
  if (verb === "" || verb.startsWith("[")) return `briefwright interview ${issue} ${words}`.trim();
  if (verb === "skip") return `briefwright interview ${issue} --skip`;
  if (verb === "plan") return [`briefwright plan ${issue}${flags}`, ...rest].join(" ");
  if (verb === "approve" || verb === "resume") return run;
  if (verb !== "merge") return `${run} ${words.replaceAll("#", "")}`;
  // In a subfolder, `git apply` passes over the files outside it.
  const git = process.cwd() === project.root ? "git" : `git -C ${nearPath(project.root)}`;
  const patch = shellWord(relative(project.root, patchPath(project, state)));
  return thread.noCommit ? `${git} apply ${patch}` : `git merge ${featureBranch(state.feature)}`;
}

function linkTarget(subject: Subject, url: string): string | null {
  const { project, state } = subject;
  if (!url.startsWith(`${LOCAL_URL}/`)) return url;
  const path = decodeURIComponent(url.slice(LOCAL_URL.length));
  const branch = refOf(subject, featureBranch(state.feature));
  const runId = /^\/actions\/runs\/(\d+)$/.exec(path)?.[1];
  if (runId) return nearPath(new RunRecords(project, state.issue).logPath(Number(runId)));
  if (path.startsWith("/tree/")) return `git switch --detach ${branch}`;
  const file = path.indexOf("/.briefs/");
  return file < 0
    ? null
    : `git show ${shellWord(`${state.phase === "done" ? "HEAD" : branch}:${path.slice(file + 1)}`)}`;
}

/** A comment of the bot's, with its hints as commands, its links as places on disk and its pull requests as branches. */
export function forTerminal(markdown: string, subject: Subject, look: Pick<Style, "colour" | "width">): string {
  const reworded = REWORDINGS.reduce((text, [pattern, local]) => text.replace(pattern, local), markdown);
  // Only a local pull request has a number of ten digits.
  const named = reworded.replace(/#(\d{10})\b/g, (whole, number) => {
    const pull = subject.thread.pulls.find((other) => other.number === Number(number));
    return pull ? code(refOf(subject, pull.branch)) : whole;
  });
  return renderMarkdown(named, {
    ...look,
    code: (text) => (/^\/brief( |$)/.test(text) ? commandFor(subject, text.slice("/brief ".length)) : text),
    link: (url) => linkTarget(subject, url),
  });
}
