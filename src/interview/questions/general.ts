import { hasCriterion } from "../statements.ts";
import { cue } from "../text/words.ts";
import type { Topic } from "./topic.ts";

const JUST_FAILS = cue(
  "crash*|freez*|hangs?|fails?|errors?|broken|(?:not|\\w+n't) (?:work|open|start|load|launch|run)*",
);

export const bugTopics: Topic[] = [
  {
    topic: "reproduction",
    dimension: "goal",
    label: "Reproduction",
    text: "How can I make it happen? The steps or the input, and any error message, help most.",
    place: "intent",
    options: [
      "There are no steps yet: reproduce it from the description with a failing test, and stop if that cannot be done.",
      "It happens only some of the time: look for a cause in timing or stored data.",
      "It began with a recent change: look through the history first.",
    ],
    applies: ({ type, signals }) => type === "bug" && signals.reproduction < 0.5,
  },
  {
    topic: "expected",
    dimension: "success",
    label: "Expected result",
    text: "What should happen instead? The exact value or message is best.",
    place: "criteria",
    options: [
      "The fault in {title} no longer happens, and a regression test shows it.",
      "What leads to {title} is refused with a message that names the cause, and nothing is changed.",
    ],
    applies: ({ type, signals }) => type === "bug" && signals.outcome < 0.4,
  },
  {
    topic: "evidence",
    dimension: "goal",
    label: "Error and version",
    text: "What exactly do you see when it goes wrong? Please paste the error or the log, and name the version and the device or system.",
    place: "intent",
    options: ["There is no error or log: find the cause from the description, and stop if that cannot be done."],
    applies: ({ type, title, text, signals, statements }) => {
      const showsIt = signals.trace > 0 || /[`"“]/.test(text) || statements.some(({ form }) => form === "code");
      return (
        type === "bug" &&
        !showsIt &&
        signals.detail < 0.7 &&
        (JUST_FAILS.test(title) || signals.example + signals.platform === 0)
      );
    },
  },
  {
    topic: "reach",
    dimension: "constraints",
    label: "Reach of the fix",
    text: "How far should the fix reach?",
    place: "constraints",
    options: [
      "Fix only this fault, and add a regression test.",
      "Fix the same mistake wherever else it occurs.",
      "Also repair any data that the fault has already damaged.",
    ],
    applies: ({ type, signals }) => type === "bug" && signals.limits === 0,
  },
];

/** Asked when no question about the subject fits better. */
export const generalTopics: Topic[] = [
  {
    topic: "elsewhere",
    dimension: "goal",
    label: "What the links say",
    text: "Much of this is behind links. What do they ask for? Please paste the part that matters.",
    place: "goal",
    options: [],
    applies: ({ signals }) => signals.elsewhere > 0.5 && signals.outcome < 0.4,
  },
  {
    topic: "outcome",
    dimension: "goal",
    label: "What changes",
    text: "What should people be able to do afterwards? One sentence is enough, or say how much you have in mind.",
    place: "goal",
    options: [
      "Build the smallest useful version; the plan shows it for approval first.",
      "Follow the pattern of the closest thing that the project already has.",
      "Build it in full, with its settings and documentation.",
    ],
    applies: ({ type, signals }) => type === "feature" && signals.outcome < 0.55,
  },
  {
    topic: "example",
    dimension: "success",
    label: "Proof that it is done",
    text: "How would you check that it is done? One example is best: what you do, and what you then see.",
    place: "criteria",
    options: [
      "A new automated test exercises {title} as a user would: it fails before the change and passes after it.",
      "A person tries {title} and confirms it before the merge.",
    ],
    applies: (known) => known.type === "feature" && (known.signals.outcome < 0.5 || !hasCriterion(known)),
  },
  {
    topic: "scope",
    dimension: "constraints",
    label: "To leave alone or out",
    text: "Is there anything that this must leave alone, or that you do not want included?",
    place: "constraints",
    options: [
      "Existing behaviour and public interfaces stay as they are, and no dependency is added.",
      "Existing behaviour stays as it is, but a new dependency is fine.",
      "Breaking changes are fine where they make the result simpler.",
    ],
    applies: ({ type, signals }) => type !== "bug" && type !== "docs" && signals.limits === 0,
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
    applies: ({ type, project, statements }) =>
      type !== "docs" &&
      project.stack.test === null &&
      !statements.some(({ place }) => place === "test_infrastructure"),
    answeredBy: cue("npm test|pytest|go test|cargo test|make test|run the tests"),
    isProjectWide: true,
  },
  {
    topic: "bad-input",
    dimension: "success",
    label: "Bad input",
    text: "What should happen when the input is missing or wrong?",
    place: "criteria",
    options: [
      "Missing or wrong input is rejected with a message that names the cause, and nothing is changed.",
      "Missing or wrong input is skipped with a warning, and the rest goes on.",
    ],
    applies: (known) => known.type === "feature" && hasCriterion(known),
    answeredBy: cue("invalid|errors?|throws?|raises?|reject*|empty|missing|40\\d"),
  },
  {
    topic: "details",
    dimension: "goal",
    label: "Details",
    text: "Is there a case that I might get wrong? One example of it in use would settle the details.",
    place: "goal",
    options: [
      "Build it as written; the plan shows any choice of detail for approval first.",
      "For the details, follow the closest thing that the project already has.",
    ],
    applies: ({ type, signals }) => type !== "bug" && signals.outcome >= 0.55,
  },
];
