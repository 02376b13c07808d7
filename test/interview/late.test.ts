// Model-written comments on an issue whose brief is written.
import { expect, it } from "vitest";
import { readLateComment } from "../../src/interview/replies/late.ts";
import { CLEAR_REQUEST } from "../support/plans.ts";

const read = (text) => readLateComment(text, `Greet visitors\n${CLEAR_REQUEST}`);

it.each([
  "It must trim the name too.",
  "Actually the greeting ends with a full stop.",
  "Correction: it must shout.",
  "Looks good, thanks! `greet(null)` should throw as well.",
  "Use JSON instead.",
  "Looks good, but the greeting must end with a full stop.",
  "Please also add a --quiet flag.",
  "Sorry, I meant `src/hello.js`.",
  "No new dependencies, please.",
  "Translations are out of scope.",
  "やっぱり `greet` は空文字を返すべきです。",
  "`greet` soll auch Zahlen annehmen.",
])("%j is a correction", (text) => {
  expect(read(text)).toBe("correction");
});

it.each([
  "thanks",
  "Looks good to me",
  "LGTM 👍",
  "cc @colleague",
  "/cc @colleague @another",
  "I'll read this tomorrow",
  "Nice plan! Will take a look after lunch.",
  "@colleague should the greeting be in French too?",
  "> It must trim the name too.\n\n+1",
  "Danke!",
  "ありがとうございます。確認します。",
])("%j is talk", (text) => {
  expect(read(text)).toBe("talk");
});

it.each([
  "That should do it.",
  "This should be fine for the 2.0 release.",
  "Not sure I can get to this before Friday, but it is on my list.",
  "We talked about the greeting in the meeting, see #12.",
  "@colleague the greeting should be your call.",
  "Someone from design should also review the greeting.",
  "Add me as a reviewer, please.",
  "Actually, the plan reads well.",
  "Does `greet` handle emoji?",
  "CI is red on main, which is unrelated.",
  "Ich schaue es mir morgen früh an.",
  "Посмотрю завтра утром.",
  "Marketing should announce the greeting too.",
  "Dana should look at `greet` as well.",
  "This should close #12 as well.",
  "Make sure Dana sees this greeting thing.",
  "Add it to the board please",
  "Actually the greeting came up again at lunch.",
  "Greet должен быть готов к пятнице",
  "The name is in capitals.",
])("%j is not plain enough to pay for", (text) => {
  expect(read(text)).not.toBe("correction");
});

it.each(["The name is in capitals.", "Thanks! Formal wording only, though.", "Имя пишется заглавными буквами."])(
  "%j may be a correction, so it is not passed over as talk",
  (text) => {
    expect(read(text)).toBe("unsure");
  },
);
