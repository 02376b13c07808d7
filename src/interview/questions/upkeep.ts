import type { Topic } from "./topic.ts";

const isCodeUpkeep: Topic["applies"] = ({ type }) => type === "refactor" || type === "chore";

/** Docs, refactors and chores add no behaviour, so a test that fails first cannot prove them. */
export const upkeepTopics: Topic[] = [
  {
    topic: "pages",
    dimension: "goal",
    label: "Pages",
    text: "Which pages should change, and what do readers miss there?",
    place: "goal",
    options: [
      "Correct what no longer matches the code.",
      "Help a newcomer to install and use the project.",
      "Describe every public command, option and function.",
    ],
    applies: ({ type, signals }) => type === "docs" && signals.outcome < 0.55,
  },
  {
    topic: "pages-checked",
    dimension: "success",
    label: "Proof that it is done",
    text: "How should the changed pages be checked?",
    place: "criteria",
    options: [
      "Every command and example on the changed pages runs as it is shown.",
      "A person reads the changed pages and confirms them before the merge.",
    ],
    applies: ({ type, signals }) => type === "docs" && signals.outcome < 0.55,
  },
  {
    topic: "pages-only",
    dimension: "constraints",
    label: "What else may change",
    text: "May anything change besides the pages?",
    place: "constraints",
    options: ["Only documentation changes.", "Help texts and comments in the code may change too."],
    applies: ({ type, signals }) => type === "docs" && signals.limits === 0,
  },
  {
    topic: "part",
    dimension: "goal",
    label: "What changes",
    text: "Which files or packages should change, and what is wrong with them today?",
    place: "goal",
    options: [
      "Make one small change where it helps most; the plan shows it for approval first.",
      "Go through all of it, in steps that can be reviewed one by one.",
    ],
    applies: (known) => isCodeUpkeep(known) && known.signals.outcome < 0.55,
  },
  {
    topic: "same-behaviour",
    dimension: "success",
    label: "Proof that it is done",
    text: "How should I show that nothing broke?",
    place: "criteria",
    options: [
      "The existing tests pass, and none of their expectations change.",
      "New tests record today's behaviour first, and pass before and after the change.",
    ],
    applies: (known) => isCodeUpkeep(known) && known.signals.outcome < 0.55,
  },
];
