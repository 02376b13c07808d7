import { hasCriterion } from "../statements.ts";
import { cue } from "../text/words.ts";
import type { Understanding } from "../understanding.ts";
import type { Topic } from "./topic.ts";

const TEST_SETUP = cue("npm test|pytest|vitest|jest|go test|cargo test|make test|rspec|phpunit|run the tests");
const FORMATS = cue("csv|tsv|json|pdf|xlsx?|excel|xml|ya?ml|markdown|html|zip|png|svg|function|module|types?");

/** Docs, refactors and chores add no behaviour, so a test that fails first cannot prove them. */
function isUpkeep({ type }: Understanding): boolean {
  return type === "docs" || type === "refactor" || type === "chore";
}

function addsBehaviour({ type }: Understanding): boolean {
  return type === "feature" || type === null;
}

/** In a longer request, a word of the title is more often a name or a passing mention than the subject. */
function isBrieflyAbout(words: string): Topic["applies"] {
  const subject = cue(words);
  return (known) => addsBehaviour(known) && known.signals.detail < 0.5 && subject.test(known.title);
}

/** Of the open topics of one dimension, the earliest is asked. */
export const generalTopics: Topic[] = [
  {
    topic: "format",
    dimension: "goal",
    label: "File format",
    text: "Which file format do people need?",
    options: [
      "The format is CSV with a header row, for spreadsheets.",
      "The format is JSON, for other programs.",
      "The format is PDF, for reading and printing.",
    ],
    applies: isBrieflyAbout("export|exporting"),
    answeredBy: FORMATS,
  },
  {
    topic: "speed",
    dimension: "success",
    label: "Speed target",
    text: "Which action is slow, with how much data, and how fast is fast enough?",
    options: [
      "On the same input, the slow action takes at most 50% of the time that it takes today.",
      "The slow action finishes within 1 second.",
    ],
    applies: isBrieflyAbout("faster|slow|speed up|performance|sluggish|takes too long"),
    answeredBy: /(?:under|within|below|most|than) \d/i,
  },
  {
    topic: "outcome",
    dimension: "goal",
    label: "What changes",
    text: "What should be different afterwards? One sentence is enough, or say how much you have in mind.",
    options: [
      "Make the smallest change that does it; the plan shows it for approval first.",
      "Follow the pattern of the closest thing that the project already has.",
      "Do it in full, with any settings and documentation.",
    ],
    applies: ({ type, signals }) => type !== "bug" && signals.outcome < 0.55,
  },
  {
    topic: "same-behaviour",
    dimension: "success",
    label: "Proof that it is done",
    text: "How should the change be checked?",
    options: [
      "The existing tests pass unchanged, and a person reads the change before the merge.",
      "New tests record today's behaviour first, and pass before and after the change.",
    ],
    applies: (known) => isUpkeep(known) && known.signals.outcome < 0.55,
  },
  {
    topic: "example",
    dimension: "success",
    label: "Proof that it is done",
    text: "How would you check that it is done? One example is best: what you do, and what you then see.",
    options: [
      "A new automated test exercises {title} as a user would: it fails before the change and passes after it.",
      "A person tries {title} and confirms it before the merge.",
    ],
    applies: (known) => addsBehaviour(known) && (known.signals.outcome < 0.5 || !hasCriterion(known)),
  },
  {
    topic: "scope",
    dimension: "constraints",
    label: "To leave alone or out",
    text: "Is there anything that this must leave alone, or that you do not want included?",
    options: [
      "Other behaviour and public interfaces stay as they are, and no dependency is added.",
      "Existing behaviour stays as it is, but a new dependency is fine.",
      "Breaking changes are fine where they make the result simpler.",
    ],
    applies: ({ signals }) => signals.limits === 0,
  },
  {
    topic: "tests",
    dimension: "environment",
    label: "Tests",
    text: "I found no test command in the repository. How should this be tested?",
    place: "test_infrastructure",
    options: [
      "Set up the language's usual test runner as part of this work.",
      "Use a small script that exits with an error when the behaviour is wrong; add no test framework.",
    ],
    applies: ({ type, project }) => type !== "docs" && project.stack.test === null,
    answeredBy: TEST_SETUP,
    isProjectWide: true,
  },
  {
    topic: "details",
    dimension: "goal",
    label: "Details",
    text: "Is there a case that I might get wrong? One example of it in use would settle the details.",
    options: [
      "Build it as written; the plan shows any choice of detail for approval first.",
      "For the details, follow the closest thing that the project already has.",
    ],
    applies: ({ type, signals }) => type !== "bug" && signals.outcome >= 0.55,
  },
];
