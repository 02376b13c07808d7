import { featureBranch } from "../documents/paths.ts";
import { BREAK_QUESTION } from "../engine/names.ts";
import { isOpen, type State, unconfirmedBreaks } from "../engine/state.ts";
import type { Scope } from "./scope.ts";
import { fitToKeep, type Session } from "./session.ts";

/** Asks the person for what the engine waits for. Each answer is a comment, as on GitHub. */
class Prompter {
  private readonly asked = new Set<string>();

  constructor(
    private readonly session: Session,
    private readonly isApproved: boolean,
  ) {}

  private isFirstTime(key: string): boolean {
    const isFirst = !this.asked.has(key);
    this.asked.add(key);
    return isFirst;
  }

  private async approval({ proposal, feature }: State): Promise<string | null> {
    const { session } = this;
    if (!proposal || !this.isFirstTime(`proposal ${proposal.comment}`)) return null;
    session.voice.show((_body, id) => id === proposal.comment);
    if (proposal.errors > 0) return null;
    if (!this.isApproved && !session.terminal.isInteractive) {
      session.terminal.note("Nothing was approved. Without a terminal, --yes approves the plan.");
      return null;
    }
    session.announce();
    const place = session.threads.read().noCommit ? "" : ` on ${featureBranch(feature)}`;
    const isYes = this.isApproved || /^y(es)?$/i.test(await session.terminal.ask(`Approve and build${place}? [y/N] `));
    return isYes ? "/brief approve" : null;
  }

  private async answer(id: string): Promise<string | null> {
    const { voice, terminal } = this.session;
    if (this.asked.has(id)) return null;
    voice.repeat(` answer ${id} `);
    const text = await terminal.ask(`Your answer for ${id} (Enter leaves it for later): `);
    if (text !== "") return fitToKeep(text.startsWith("/brief") ? text : `/brief answer ${id} ${text}`);
    this.asked.add(id);
    return null;
  }

  /** The next comment, or null when the person has nothing more to say. */
  async next(state: State, only: string[] | undefined): Promise<string | null> {
    if (unconfirmedBreaks(state).length > 0) return this.answer(BREAK_QUESTION);
    const needsPlan = state.phase === "briefed" && !state.planRequest;
    if (needsPlan && this.isFirstTime("plan")) return "/brief plan";
    const approval = await this.approval(state);
    if (approval) return approval;
    for (const { id, status } of state.tasks) {
      const isWaiting = (status === "asking" || status === "failed") && only?.includes(id) !== false;
      const answer = isWaiting ? await this.answer(id) : null;
      if (answer) return answer;
    }
    return null;
  }
}

/** Takes the feature as far as it goes without anyone but the person at the terminal. */
export async function build(session: Session, scope: Scope, isApproved: boolean): Promise<State> {
  const prompter = new Prompter(session, isApproved);
  for (;;) {
    const state = await session.settle(scope);
    if (!isOpen(state.phase) || state.problem || state.paused || session.terminal.stopping.aborted) return state;
    const comment = await prompter.next(state, scope.tasks(state));
    if (comment === null) return state;
    session.post(comment);
  }
}
