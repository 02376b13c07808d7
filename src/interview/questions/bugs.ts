import { cue } from "../text/words.ts";
import type { Understanding } from "../understanding.ts";
import type { Topic } from "./topic.ts";

const JUST_FAILS = cue("crash*|freez*|hangs?|fails?|broken|(?:not|\\w+n't) (?:work|open|start|load|launch|run)*");

/** A short report that quotes nothing, and either only says that something fails or names no value and no system. */
function lacksEvidence({ title, text, signals }: Understanding): boolean {
  const isBare = JUST_FAILS.test(title) || signals.example + signals.platform === 0;
  return isBare && signals.trace === 0 && signals.detail < 0.7 && !/[`"“]|~~~/.test(text);
}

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
    applies: (known) => known.type === "bug" && lacksEvidence(known),
  },
];
