import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { lintBrief } from "../../src/documents/lint/brief.ts";
import { readBrief } from "../../src/documents/read-brief.ts";
import { clear, vague, videoCall } from "./requests.ts";
import { advice, emptyProject, everywhere, nodeProject, Talk } from "./support.ts";

const errorsIn = (talk: Talk) => lintBrief(talk.document).filter(({ severity }) => severity === "error");
const wordsIn = (text: string) => text.toLowerCase().match(/\p{L}+|\d+/gu) ?? [];

describe("a brief made without a model", () => {
  it.each(Object.entries(clear))("passes lint for %s", (_, issue) => {
    // A request may speak of an endpoint without giving its route, and the brief must not make one up.
    expect(lintBrief(new Talk(issue).document).filter(({ rule }) => rule !== "missing-contracts")).toEqual([]);
  });

  it("keeps the person's words whole, and lists only what they state", () => {
    expect(new Talk(clear["a feature in prose"]).document).toMatchInlineSnapshot(`
      "---
      format: 1
      issue: 7
      title: Add a --limit flag to the list command
      type: feature
      priority: medium
      mode: standard
      ---

      # Add a --limit flag to the list command

      ## Intent

      On big workspaces \`notes list\` prints thousands of lines and I only want the newest few.

      Add \`--limit N\`. With \`notes list --limit 5\` it prints the 5 newest notes.
      Without the flag it prints all of them, as it does today.
      \`--limit 0\` and \`--limit abc\` exit with status 2 and the message "limit must be a positive number".

      Paging is out of scope. No new dependencies, please.

      ## Goal

      Add a --limit flag to the list command

      ## Non-goals

      - Paging is out of scope.

      ## Constraints

      - No new dependencies, please.

      ## Acceptance criteria

      - [ ] AC1: With \`notes list --limit 5\` it prints the 5 newest notes.
      - [ ] AC2: \`--limit 0\` and \`--limit abc\` exit with status 2 and the message "limit must be a positive number".

      ## Test infrastructure

      \`npm test\` runs the tests.

      ## Assumptions

      Not discussed: preferences, non-functional requirements, interface contracts, research, prior attempts.
      "
    `);
  });

  it.each([
    ["a bug in prose", "It should show 0.30."],
    ["a bug with no word for it", "The invoice should use"],
    ["a terse bug", "It should return 5400."],
    ["a bug in a form", 'The note is saved as "Untitled".'],
  ])("never turns the fault in %s into a criterion", (name, expected) => {
    const talk = new Talk(clear[name]);
    expect(talk.criteria.map((text) => text.slice(0, expected.length))).toEqual([expected]);
  });

  it("names the sentence that a criterion's “it” points to, but none from another text", () => {
    expect(new Talk(clear["a terse bug"]).criteria[0]).toContain("returns 3600");
    const talk = new Talk("Add tags\nNotes pile up.", { thread: ["It must work offline."] }).skip();
    expect(talk.criteria).toEqual(["It must work offline."]);
  });

  it("takes no complaint for a criterion because it has “should” in it", () => {
    const talk = new Talk("Show all actions\nThe menu lacks two actions even though they should be possible.").skip();
    expect(talk.sections.assumptions).toContain("AC1 is taken from the title");
  });

  it("keeps Given, When and Then in one criterion", () => {
    expect(new Talk(clear["a user story"]).criteria[0]).toMatch(/^Given 5 .* When .* Then the response is 429/);
  });

  it("drops a lead-in whose list became the criteria", () => {
    const { document } = new Talk(
      "Show tax\nTotals lack tax.\nAdd it to the total. It is done when:\n- `tax(100, 20)` returns 20",
    ).skip();
    expect(document).toContain("returns 20");
    expect(document).not.toContain("It is done when");
  });

  it("keeps the spaces in an example", () => {
    expect(new Talk(clear["a small function"]).criteria[1]).toContain('"  Crème brûlée! "');
  });

  it("records a skipped question, and a criterion taken from the title, as assumptions", () => {
    const talk = new Talk(vague["an export"]).skip();
    expect(talk.sections.assumptions).toMatch(/File format: not answered\. Assumed: The format is CSV[^]*AC1 is taken/);
    expect(talk.sections.goal).not.toContain("CSV");
  });

  it.each(["a docs wish", "a clean-up"])("demands no failing test of %s", (name) => {
    expect(new Talk(vague[name]).skip().criteria).toEqual([expect.not.stringContaining("fails before")]);
  });
});

describe("whatever is said", () => {
  const lines = [...Object.values(clear), ...Object.values(vague), videoCall].flatMap((issue) => issue.split("\n"));
  const awkward = [
    "```",
    "~~~",
    "<!--",
    "---",
    "## Acceptance criteria",
    "## Goal",
    "- [ ] AC1: TBD",
    "TODO",
    "{{title}}",
  ];
  const stock = [
    "1b 2a",
    "1a",
    "b",
    "3c",
    "ok",
    "I don't know",
    "not sure",
    "maybe XML?",
    "1. no",
    "2. It is nice",
    "> x",
  ];
  const line = fc.oneof(
    { weight: 5, arbitrary: fc.constantFrom(...lines) },
    fc.constantFrom(...awkward),
    fc.string({ unit: "grapheme", maxLength: 20 }),
    fc.string({ maxLength: 20 }),
  );
  const text = fc.array(line, { maxLength: 8 }).map((each) => each.join("\n"));
  const conversation = fc.record({
    issue: text,
    replies: fc.array(fc.oneof(fc.constantFrom(...stock), text), { maxLength: 6 }),
    options: fc.record({
      mode: fc.constantFrom("standard" as const, "quick" as const, "rtc" as const),
      questionsPerRound: fc.integer({ min: 1, max: 3 }),
      repository: fc.constantFrom(nodeProject, emptyProject),
    }),
  });
  const settings = { seed: 4, numRuns: 80 };

  function play({ issue, replies, options }, scripted = null as ReturnType<typeof advice> | null) {
    const talk = new Talk(issue, { ...options, advice: scripted });
    for (const reply of replies) {
      if (talk.step.kind === "done") break;
      if (talk.step.kind !== "wait") expect(talk.comment).toMatch(/^1\. \S/m);
      talk.reply(reply);
    }
    return talk.skip();
  }

  it("skipping ends the interview with a brief that lints, and holds only what was said or offered", () => {
    const ownWords =
      wordsIn(`Untitled. Resolve. Fix: To reproduce, Actual, Expected result, Example, Environment. Said of. Do what
      the issue asks. None were listed. Any limits under Intent hold. npm test runs the tests. Not given, and the repository shows no test command.
      The result is the expected one that Intent shows. As shown under Intent. Author added.`);
    fc.assert(
      fc.property(conversation, (said) => {
        const talk = play(said);
        expect(errorsIn(talk)).toEqual([]);
        expect(readBrief(talk.document).value?.criteria).toHaveLength(talk.criteria.length);
        const agreed = talk.answers.flatMap(({ question, picks, stance }) => [
          stance === "unknown" ? "" : question.label,
          ...(question.topic === "research" ? question.about : []),
          ...picks.map((pick) => question.options[pick]),
        ]);
        const known = new Set([...ownWords, ...wordsIn([said.issue, ...said.replies, ...agreed].join("\n"))]);
        const { assumptions = "", ...sections } = talk.sections;
        const criteria = talk.criteria.slice(assumptions.includes("AC1 is taken from the title") ? 1 : 0);
        // The brief numbers the steps of a list afresh.
        const stated = [...Object.values(sections), ...criteria].join("\n").replace(/^\d+\. /gm, "");
        expect(wordsIn(stated).filter((word) => !known.has(word))).toEqual([]);
      }),
      settings,
    );
  });

  it("and whatever a scripted model advises, the brief lints", () => {
    const texts = fc.array(line, { maxLength: 3 });
    const lists = "non_goals constraints preferences non_functional criteria contracts prior_attempts assumptions";
    const scripted = fc.record({
      clarity: fc.double({ min: -2, max: 2, noNaN: true }).map(everywhere),
      contradictions: fc.array(fc.record({ first: line, second: line, question: line, both: line }), { maxLength: 2 }),
      questions: fc.array(
        fc.record({
          topic: fc.oneof(line, fc.constantFrom("conflict", "research", "reproduction")),
          dimension: fc.constantFrom("goal", "success", "risk"),
          text: line,
          options: texts,
          recommended: fc.integer(),
        }),
        { maxLength: 4 },
      ),
      brief: fc.record({
        type: fc.constant("feature"),
        intent: text,
        goal: text,
        ...Object.fromEntries(lists.split(" ").map((key) => [key, texts])),
      }),
    });
    fc.assert(
      fc.property(conversation, scripted, (said, changes) => {
        expect(errorsIn(play(said, advice(changes as never)))).toEqual([]);
      }),
      { ...settings, numRuns: settings.numRuns / 2 },
    );
  });
});
