import { featureBranch } from "../../src/documents/paths.ts";
import type { State } from "../../src/engine/state.ts";
import { entryAt } from "../../src/sandbox/git/commits.ts";
import type { Pull } from "../../src/sandbox/records.ts";
import { FULL_NAME } from "../../src/sandbox/world.ts";
import type { Rig } from "./rig.ts";

/** The write of the state in which a comment was read. */
export interface Hearing {
  before: State;
  after: State;
}

/** What the two maintainers can do about one issue, all through GitHub's API. */
export function deskOf(rig: Rig, issue: number) {
  const { world, network, trace } = rig;
  const tokens = ["maintainer", "colleague"].map((login) => rig.addUser(login, "write"));
  const state = () => rig.states.get(issue)!;

  const request = (method: string, path: string, body: object, who = 0) =>
    network.answer(tokens[who]!, method, `${world.apiUrl}/repos/${FULL_NAME}/${path}`, body);

  function act(method: string, path: string, body: object, who = 0): any {
    const reply = request(method, path, body, who);
    rig.demand(reply.status < 300, `a person's ${method} ${path} was refused: ${JSON.stringify(reply.body)}`);
    return reply.body;
  }

  function say(body: string, who = 0): Promise<Hearing> {
    trace(`#${issue} ${body}`);
    const { id } = act("POST", `issues/${issue}/comments`, { body }, who);
    const waiting = `\`${body}\` was never read`;
    rig.awaited.add(waiting);
    return new Promise((resolve) => {
      rig.watchers.add(function listen(before, after) {
        if (after.issue !== issue || after.cursor.comment < id) return;
        rig.watchers.delete(listen);
        rig.awaited.delete(waiting);
        resolve({ before: before!, after });
      });
    });
  }

  function push(branch: string, path: string, edit: (text: string) => string) {
    trace(`#${issue} push ${path} to ${branch}`);
    const head = world.git.branch(branch)!;
    const content = Buffer.from(edit(rig.textAt(head, path) ?? "")).toString("base64");
    act("PUT", `contents/${path}`, {
      branch,
      content,
      message: `Edit ${path}`,
      sha: entryAt(world.git, head, path)?.sha,
    });
  }

  return {
    rig,
    issue,
    state,
    request,
    act,
    say,
    push,
    word: rig.word.features.get(issue)!,
    branch: () => featureBranch(state().feature),
    pull: (number: number | null) => (number === null ? undefined : (world.issues[number - 1] as Pull)),
    botComments: () => world.issues[issue - 1]!.comments.filter(({ author }) => author.type === "Bot"),
  };
}

export type Desk = ReturnType<typeof deskOf>;
