import { describe, expect, it } from "vitest";
import { awaitsMoreReplies } from "../../src/interview/advance.ts";
import { clear, vague } from "./requests.ts";
import { Talk } from "./support.ts";

/** Asks for the format (CSV, JSON or PDF), a check, and the scope. */
const asked = () => new Talk(vague["an export"]);
const replied = ({ answers }: Talk) =>
  answers.map(({ picks, words }) => picks.map((pick) => "abc"[pick]).join("") + (words && `“${words}”`)).join(" ");
const quoted = (text) => text.replace(/^/gm, "> ");

describe("picks", () => {
  it.each([
    "1b 2a 3c",
    "`1b 2a 3c`",
    "1b2a3c",
    "1) B\n2) A\n3) C",
    "1. b\r\n2. a\r\n3. c",
    "1-b, 2-a, 3-c",
    "3c 1b 2a",
    "- 1: b\n- 2: a\n- 3: c",
    "**1.** b\n**2.** a\n**3.** c",
    "Q1: b; Q2: a; Q3: c",
    "b, a, c",
    "Hi! 1b, 2a and 3c. Thanks!",
    "1: option b please\n2: the first one\n3: last one",
    "For 1 I'd go with b, for 2 a, and c for 3.",
    "1b 3c, the rest as recommended",
    "All recommended except 1b and 3c",
    "１ｂ　２ａ　３ｃ",
    "1番はb、2番はa、3番はcでお願いします",
    "1б 2а 3в",
    "1β 2α 3γ",
    "١b ٢a ٣c",
    "1번은 b, 2번은 a, 3번은 c로 해주세요",
    "第一题选b，3选c，其他按推荐",
    "1. JSON\n2. an automated test is fine\n3. c",
    "1: opción b\n2: opción a\n3: opción c",
  ])("are read from %j", (reply) => {
    expect(replied(asked().reply(reply))).toBe("b a c");
  });

  it.each([
    "go with your recommendations",
    "I'll go with your recommendations, thanks!",
    "yes to all",
    "LGTM",
    "👍",
    "Sigue tus recomendaciones",
    "Nimm deine Empfehlungen",
    "おすすめでお願いします",
  ])("are the recommended ones after %j", (reply) => {
    expect(replied(asked().reply(reply))).toBe("a a a");
  });

  it("give way to an exception, and keep an addition", () => {
    expect(replied(asked().reply("Go with your recommendations, but use JSON"))).toBe("b a a");
    const talk = asked().reply("I'll go with your recommendations. It must also run offline.");
    expect(replied(talk)).toBe("a a a");
    expect(talk.criteria).toContain("It must also run offline.");
  });

  it("keep a qualification", () => {
    const { sections } = asked().reply("1b but gzipped 2a 3a");
    expect(sections.goal).toContain("The format is JSON, for other programs (but gzipped).");
  });

  it.each(["Don't go with your recommendations", "1. A JSON file", "1. not a", "Export 2 a day at most"])(
    "are not seen in %j",
    (reply) => {
      expect(asked().reply(reply).answers).not.toContainEqual(expect.objectContaining({ stance: "chosen" }));
    },
  );

  it("that were not on offer leave the question open", () => {
    expect(asked().reply("1d 2a 3a").step).toEqual({ kind: "wait", unanswered: [1] });
  });
});

describe("replies", () => {
  it("in prose are kept whole", () => {
    const said = ['Exporting 3 notes writes "notes.json" with 3 entries.', "Attachments are out of scope."];
    const talk = asked().reply(`Our scripts read JSON, so that is the format we need. ${said.join(" ")}`);
    expect(talk.skip().criteria).toContain(said[0]);
    expect(talk.sections.non_goals).toContain(said[1]);
    expect(talk.sections.goal).toContain("Our scripts read JSON");
  });

  it("may quote the question or an option", () => {
    const talk = asked();
    const [format, check, scope] = talk.questions;
    talk.reply(
      `> ${scope!.text}\n\nc\n\n> ${check!.text}\n\nA file appears.\n\n> b) ${format!.options[1]}\n\nThis one`,
    );
    expect(replied(talk)).toBe("b “A file appears.” c");
  });

  it.each([
    (comment) => `1b 2a 3c\n\nOn Mon, 5 Jan 2026 at 10:00, Bot <bot@example.com>\nwrote:\n\n${quoted(comment)}`,
    (comment) => `1b 2a 3c\n\nSent from my phone\n\n${quoted(comment)}`,
    (comment) => `1b 2a 3c\r\n\r\nFrom: Bot <bot@example.com>\r\nSent: Monday\r\n\r\n${comment}`,
    (comment) => `Am 5.1.2026 schrieb Bot <bot@example.com>:\n${quoted(comment)}\n\n1b 2a 3c\n-- \nSupport Desk`,
    (comment) => `${quoted(comment)}\n\n1b 2a 3c\n\nBest regards,\nSupport Desk`,
  ])("by email lose the mail's own parts (%#)", (mail) => {
    const talk = asked();
    expect(replied(talk.reply(mail(talk.comment)))).toBe("b a c");
    expect(talk.document).not.toMatch(/example\.com|Sent|Support Desk|recommended/);
  });

  it("may come in several comments, from several people", () => {
    const talk = asked().reply("1b");
    expect(awaitsMoreReplies(talk.interview)).toEqual([2, 3]);
    talk.reply("Sorry, I meant 1c. 2a").reply("3c", { author: "maintainer" });
    expect(replied(talk)).toBe("c a c");
    expect(talk.done.decisions.map(({ by }) => by)).toEqual(["author", "author", "maintainer", "briefwright"]);
  });

  it("count as they were last edited, even after a later round", () => {
    const talk = new Talk(vague["an export"], { questionsPerRound: 1 }).reply("1a", { id: "first" });
    talk.reply("1b", { id: "first" });
    expect(talk.step).toEqual({ kind: "wait", unanswered: [1] });
    expect(talk.skip().sections.goal).toContain("JSON");
    expect(talk.document).not.toContain("CSV");
  });

  it.each(["Thanks, I'll check with the team", "@maintainer what do you think?", "/cc @maintainer", "+1"])(
    "such as %j answer nothing",
    (reply) => {
      expect(asked().reply(reply).step).toEqual({ kind: "wait", unanswered: [1, 2, 3] });
    },
  );

  it("with numbered steps are one reproduction, not three answers", () => {
    const talk = new Talk(vague["a bare bug"]).reply("1. Open /login\n2. Type a name\n3. Press Enter").skip();
    expect(talk.sections.intent).toContain("**To reproduce:**\n\n1. Open /login\n2. Type a name\n3. Press Enter");
  });

  it("in another language are kept as written", () => {
    const talk = asked().reply("1. 形式はJSONにしてください\n2. 3件のメモを書き出すと3行になる\n3. わかりません");
    expect(talk.criteria).toEqual(["3件のメモを書き出すと3行になる"]);
    expect(talk.answers.map(({ stance }) => stance)).toEqual(["own", "own", "unknown"]);
  });
});

describe("doubt", () => {
  it("gets options, with the person's own guess first", () => {
    const talk = asked().reply("1. maybe XML?\n2a 3a");
    expect(talk.questions).toMatchObject([{ topic: "unsure:format", recommended: 0 }]);
    expect(talk.questions[0]!.options).toHaveLength(4);
    expect(talk.reply("a").sections.goal).toContain("XML");
  });

  it.each(["not sure", "a or b"])("has no guess in %j, and is asked once", (reply) => {
    const talk = asked().reply(`1. ${reply}\n2a 3a`);
    expect(talk.questions[0]!.options).toEqual(asked().questions[0]!.options);
    expect(talk.reply("still not sure").sections.assumptions).toContain("not certain");
  });

  it.each(["I don't know", "idk", "no idea, sorry", "you decide", "no sé", "keine Ahnung"])(
    "as in %j becomes an assumption, not a requirement",
    (reply) => {
      const talk = asked().reply(`1. ${reply}\n2a 3a`);
      expect(talk.sections.assumptions).toContain("Assumed: The format is CSV");
      expect(talk.sections.goal).not.toContain("CSV");
      expect(talk.done.decisions.find(({ text }) => text.includes("CSV"))?.by).toBe("briefwright");
    },
  );

  it("about everything ends the interview", () => {
    expect(
      asked()
        .reply("I don't know")
        .sections.assumptions?.match(/Assumed:/g),
    ).toHaveLength(3);
    expect(
      asked()
        .reply("1b\n\nFor the others, you decide")
        .sections.assumptions?.match(/Assumed:/g),
    ).toHaveLength(2);
  });

  it("does not hide a requirement that comes with it", () => {
    const talk = asked().reply("1. I don't know, but it must open in Excel\n2a 3a");
    expect(talk.sections.goal).toContain("it must open in Excel");
  });
});

describe("an untestable criterion", () => {
  const issue = `${clear["a feature with a checklist"]}\n## Acceptance criteria\n- Archiving feels fast`;

  it("in the issue is sent back and replaced", () => {
    const talk = new Talk(issue);
    expect(talk.questions).toMatchObject([{ topic: "untestable", about: ["Archiving feels fast"] }]);
    expect(talk.reply("Archiving 1000 tasks takes under 2 seconds.").criteria).toContain(
      "Archiving 1000 tasks takes under 2 seconds.",
    );
    expect(talk.document).not.toContain("feels fast");
  });

  it("in a reply is sent back too", () => {
    expect(asked().reply("1a\n2. It should be nice\n3a").topics).toEqual(["untestable"]);
  });

  it("is sent back once, and then kept among the person's words", () => {
    const talk = new Talk(issue).reply("It should be really snappy");
    expect(talk.criteria.join()).not.toMatch(/fast|snappy/);
    expect(talk.sections.intent).toContain("snappy");
  });
});

describe("research", () => {
  it.each([
    ["1a", "- The limits, errors and test mode of the outside service"],
    ["1b", undefined],
    ["1. no idea", undefined],
  ])("is planned only if agreed: %s", (reply, research) => {
    const talk = new Talk(vague["a service"]).reply("1a 2a 3a");
    expect(talk.topics).toEqual(["research"]);
    expect(talk.reply(reply).sections.research).toBe(research);
  });
});
