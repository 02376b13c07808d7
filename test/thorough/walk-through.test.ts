import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { documentPath, taskBranch } from "../../src/documents/paths.ts";
import { play, prepare, readEnding } from "../../src/sandbox/demo/play.ts";
import { scenarios } from "../../src/sandbox/demo/scenarios.ts";
import { table } from "../../src/text/layout.ts";
import { actionInProcess } from "../support/action-in-process.ts";
import { projectRoot } from "../support/cli.ts";

// Plays the demo, and holds the pages' examples to what it really wrote. `--update` rewrites them.

const EXAMPLE = /(<!-- demo: ([\w -]+) -->\n)[^]*?(<!-- end -->)/g;

/** Without the markers, addresses and times, which differ from one play to the next. */
const scrub = (text: string) =>
  text
    .replace(/<!--.*?-->\n?/g, "")
    .replace(/\[((?:[^\]\\]|\\.)*)\]\(http[^)]*\)/g, "$1")
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, "TIME")
    .replace(/\n{3,}/g, "\n\n")
    .trim();

/** Headings become bold lines, so that they do not count as the page's own. */
const quoted = (text: string) =>
  scrub(text)
    .replace(/^#+ (.*)/gm, "**$1**")
    .replace(/^/gm, "> ")
    .replace(/ +$/gm, "");
const fenced = (text: string) => `\`\`\`\`markdown\n${scrub(text)}\n\`\`\`\``;

function found(text: string | null | undefined, pattern: RegExp): string {
  expect(text).toMatch(pattern);
  return pattern.exec(text!)![0];
}

/** Those parts of a pull request's description. */
const parts = (body, ...names: string[]) =>
  names
    .map((name) => found(body, new RegExp(`<!-- briefwright:part ${name} [^]*?<!-- briefwright:end -->`)))
    .join("\n\n");

function tally(names: string[]): string {
  const counts = [...new Set(names)].sort().map((name) => `${names.filter((other) => other === name).length} ${name}`);
  return `${names.length} (${counts.join(", ")})`;
}

async function playForExamples(): Promise<Record<string, string>> {
  const scenario = scenarios["hard-coded"]!;
  const setup = await prepare(scenario, "action", { runAction: actionInProcess });
  onTestFinished(setup.close);
  const { maintainer, hosted, agent } = setup;
  const { octokit, names } = maintainer;
  const examples: Record<string, string> = {};
  const jobs = () =>
    hosted.sandbox.runs.flatMap((run) => run.jobs).filter(({ conclusion }) => conclusion !== "skipped");
  const document = async (feature, branch, name) => (await maintainer.file(branch, documentPath(feature, name)))!.text;
  const check = async (branch, name) => (await maintainer.checkRuns(branch)).find((run) => run.name === name)!;
  let detour: unknown[] = [];

  const issue = await play(setup, {
    ...scenario,
    async steer(controls) {
      const { feature } = await controls.state();
      const pull = async (task) =>
        (await octokit.rest.pulls.get({ ...names, pull_number: await controls.pullOf(task) })).data;
      const [first, second] = [await pull("T1"), await pull("T2")];
      const branch = taskBranch(feature, "T1");
      examples.brief = fenced(await document(feature, branch, "brief"));
      examples.task = fenced(found(await document(feature, branch, "plan"), /### T1[^]*?(?=### T2)/));
      examples["pull request"] = quoted(
        `### ${first.title}\n\n${parts(first.body, "evidence", "review")}`.replace("### Evidence", ""),
      );
      examples.proof = quoted((await check(branch, "proof")).output.summary!.replace(/<details>[^]*?<\/details>/g, ""));
      examples["hard-coded"] = quoted(found(second.body, /\*\*Attempts that failed\*\*\n\n- .*Acceptance test.*/));

      // No check run of the demo is red, so the maintainer makes one red and takes that back.
      const [path, before] = ["test/tax.test.js", jobs()];
      const { text } = (await maintainer.file(branch, path))!;
      await maintainer.commitFile(branch, path, text.replace('test("', 'test.only("'));
      const guard = await check(branch, "guard");
      expect(guard.conclusion).toBe("failure");
      examples["failed check"] = quoted(found(guard.output.summary, /❌.*/));
      await maintainer.commitFile(branch, path, text);
      detour = jobs().filter((job) => !before.includes(job));
      await scenario.steer(controls);
    },
  });

  expect((await readEnding(setup, issue)).phase).toBe("done");
  const { feature } = (await maintainer.state(issue))!;
  const { title, body } = (await octokit.rest.issues.get({ ...names, issue_number: issue })).data;
  const comments = (await octokit.rest.issues.listComments({ ...names, issue_number: issue })).data;
  const comment = (words: string) => quoted(comments.find((each) => each.body!.includes(words))!.body!);
  const ownJobs = jobs().filter((job) => !detour.includes(job));
  return {
    ...examples,
    issue: quoted(`### ${title}\n\n${body}`),
    questions: comment("A few questions"),
    answers: comment("1. Print the total"),
    approval: comment("The plan is ready"),
    ready: comment("is verified and ready"),
    summary: fenced(found(await document(feature, "main", "summary"), /### AC2[^]*?(?=### AC3)/)),
    "design note": fenced(found(await document(feature, "main", "decisions"), /## .*design-note.*\n\n.*/)),
    cost: table(
      ["For a feature of three tasks", "Counted"],
      [
        ["Agents started", tally(agent.calls.map(({ job }) => job))],
        ["Runner jobs", tally(ownJobs.map(({ name }) => name))],
      ],
    ),
  };
}

it("the README and the walk-through show what the demo writes", { timeout: 400_000 }, async () => {
  const examples = await playForExamples();
  const shown = new Set<string>();
  for (const page of ["README.md", "docs/walk-through.md"]) {
    const text = readFileSync(join(projectRoot, page), "utf8").replace(EXAMPLE, (_all, start, name, end) => {
      shown.add(name);
      return `${start}${examples[name]}\n\n${end}`;
    });
    await expect(text).toMatchFileSnapshot(`../../${page}`);
  }
  expect([...shown].sort()).toEqual(Object.keys(examples).sort());
});
