import { conversation } from "./conversation.ts";

export const HOSTINGS = ["app", "action"] as const;

/** The ids of the review threads in a task's prompt. */
export const threadsIn = (prompt) => [...prompt.matchAll(/^- Thread (\d+),/gm)].map(([, id]) => Number(id));

/** An approved feature whose first pull requests are open, with ways to talk on them. */
export async function inReview(setting: Parameters<typeof conversation>[0]) {
  const talk = await conversation(setting);
  await talk.approved();
  const lineComments = async (pull) =>
    talk.maintainer.octokit.paginate(talk.api.pulls.listReviewComments, {
      ...talk.names,
      pull_number: pull,
      per_page: 100,
    });
  return {
    ...talk,
    /** Comments on a task's pull request, or the feature's, and returns what the bot said there. */
    sayOn: async (id, body, who?) => talk.on((await talk.pull(id)).number).say(body, who),
    repliesOn: async (id) => talk.on((await talk.pull(id)).number).replies(),
    repliesInThreads: async (pull) =>
      (await lineComments(pull)).filter(({ user }) => /^(briefwright|github-actions)/.test(user.login)),
    lastPrompt: (id) => talk.calls("task", id).at(-1)!.prompt,
    async setStatus(id, context, state, description = "") {
      const { sha } = (await talk.pull(id)).head;
      await talk.api.repos.createCommitStatus({ ...talk.names, sha, state, context, description });
      await talk.sweep();
    },
  };
}
