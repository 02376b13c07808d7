import { announce } from "../../../src/sandbox/activity/events.ts";
import { addLabels, findLabel, newPost, outsideCode } from "../../../src/sandbox/activity/issues.ts";
import { userCredential } from "../../../src/sandbox/auth.ts";
import { invalid } from "../../../src/sandbox/errors.ts";
import { issueJson } from "../../../src/sandbox/json/issues.ts";
import { withDrawableGraphs } from "../../../src/sandbox/page/graph/drawable.ts";
import { type Call, created, issueOf } from "../../../src/sandbox/rest/route.ts";
import type { World } from "../../../src/sandbox/world.ts";
import { wrapRoutes } from "./routes.ts";
import type { Settings } from "./settings.ts";

const MENTION = /(?<![\w@])@([a-z\d][a-z\d-]{0,38})/gi;

function labelsIn({ body }: Call): string[] {
  const labels = Array.isArray(body) ? body : ((body as any)?.labels ?? []);
  return labels.map((label) => label.name ?? label);
}

export function varyLabels(world: World, settings: Settings) {
  findLabel.wrap(world, (usual, seen, labels, name) =>
    settings.labelNamesIgnoreCase ? usual(seen, labels, name) : labels.find((label) => label.name === name),
  );

  addLabels.wrap(world, (usual, _, by, issue, names) => {
    for (const name of names) {
      const present = findLabel(world, issue.labels, name);
      // Taken off without a word, it is then added as if for the first time.
      if (settings.addingLabelAgainIsAnEvent) issue.labels = issue.labels.filter((label) => label !== present);
      usual(world, by, issue, [name]);
    }
  });

  function withKnownLabels(call: Call, usual) {
    if (settings.unknownLabelsAreCreated) return usual();
    const unknown = labelsIn(call).find((name) => !findLabel(world, world.labels, name));
    if (unknown) throw invalid("Label", "name", unknown, "invalid");
    return usual();
  }

  wrapRoutes(world, {
    "POST ~/issues/{issue_number}/labels": withKnownLabels,
    "PATCH ~/issues/{issue_number}": withKnownLabels,
    "POST ~/issues"(call, usual) {
      const reply = withKnownLabels(call, usual);
      const issue = world.issues.at(-1)!;
      if (!settings.templatesLabelForAnyone || issue.labels.length > 0) return reply;
      addLabels(world, call.by, issue, labelsIn(call));
      return created(issueJson(world, issue));
    },
  });
}

/** Gives the logins that posts mention from now on. */
export function varyPosts(world: World, settings: Settings) {
  const notified = new Set<string>();

  newPost.wrap(world, (usual, _, by, body) => {
    const heard = settings.mentionsInCodeNotify ? body : outsideCode(body);
    for (const [, login] of heard.matchAll(MENTION)) notified.add(login!.toLowerCase());
    const isCrlf = by.kind === "user" && settings.commentsUseCrlf;
    return usual(world, by, isCrlf ? body.replace(/\r?\n/g, "\r\n") : body);
  });

  withDrawableGraphs.wrap(world, (usual, _, text, place) => {
    if (place === "check" && !settings.checksDrawGraphs) return usual(world, text, place);
    return settings.graphsAreCapped ? usual(world, text, "comment") : text;
  });

  wrapRoutes(world, {
    "POST ~/issues/{issue_number}/comments"(call, usual) {
      if (call.by.kind !== "user" || !settings.commentsCarryEmailHistory) return usual();
      const issue = issueOf(call);
      const { body, author, createdAt } = issue.comments.at(-1) ?? issue;
      const history = `On ${createdAt}, ${author.login} wrote:\n\n${body.slice(0, 2000).replace(/^/gm, "> ")}`;
      return usual({ body: { body: `${(call.body as any).body}\n\n-- \n${call.by.account.login}\n\n${history}` } });
    },
  });

  return notified;
}

/** As when an issue is deleted or transferred: queries no longer find it. */
export function deleteIssue(world: World, number: number) {
  const issue = world.issues[number - 1]!;
  issue.isGone = true;
  announce(world, userCredential(issue.author), issue, "deleted");
}
