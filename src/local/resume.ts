import { BRIEFS_DIR, featureBranch } from "../documents/paths.ts";
import type { CommandName } from "../engine/commands/grammar.ts";
import { isOpen, type State } from "../engine/state.ts";
import { git } from "../system/git.ts";
import { adopt, type Source } from "./adopt.ts";
import { Branches } from "./branches.ts";
import { noBriefYet } from "./features.ts";
import { TRYING } from "./scope.ts";
import type { Session } from "./session.ts";

/** Brings the feature up to date with whatever happened since the last command, a kill included. It spends nothing. */
export async function catchUp(session: Session, source: Source | null): Promise<State> {
  const { project, issue } = session;
  if (source) adopt(project, issue, source);
  const { phase } = session.state;
  if (phase === "idle" || phase === "interview") throw noBriefYet(issue);
  const state = await session.settle(TRYING, { isQuiet: true });
  session.voice.showNew({ withoutProblem: true });
  return state;
}

/** Running a command again is how a person says that a pause is over, or that a problem is fixed. */
export async function getReady(session: Session, command?: CommandName): Promise<void> {
  const { project, state, terminal } = session;
  if (!isOpen(state.phase) || (state.phase === "ready" && !command && !state.problem)) return;
  await new Branches(project.root, session.threads.read()).mustBeFree(featureBranch(state.feature));
  const changes = await git(project.root, ["--no-optional-locks", "status", "--porcelain"]);
  if (changes.includes(`?? ${BRIEFS_DIR}/`))
    terminal.note(`Git will not merge over untracked files in ${BRIEFS_DIR}. Move them away before you merge.`);
  if (changes) terminal.note("Agents see only what is committed. Your uncommitted work stays as it is.");
  if (state.paused && command !== "resume") session.post("/brief resume");
  // A retry lifts the problem itself, and would otherwise find nothing to try again.
  if (state.problem && command !== "resume" && command !== "retry") session.post("/brief resume");
}
