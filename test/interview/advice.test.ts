// All advice here is scripted. No model is called.
import { describe, expect, it } from "vitest";
import { defaultConfig } from "../../src/documents/config.ts";
import { lintBrief } from "../../src/documents/lint/brief.ts";
import { askForAdvice } from "../../src/host/advice.ts";
import { adviceRequest } from "../../src/interview/advice.ts";
import { englishPhrases } from "../../src/interview/phrases.ts";
import { clear, vague } from "./requests.ts";
import { advice, everywhere, nodeProject, Talk } from "./support.ts";

const question = (topic, text, more = {}) => ({
  topic,
  dimension: "goal" as const,
  text,
  options: ["Uno.", "Dos."],
  recommended: 1,
  ...more,
});
const draft = (changes) => ({
  type: "feature",
  intent: "",
  goal: "Notes can be exported.",
  criteria: ["`export` writes 1 file."],
  non_goals: [],
  constraints: [],
  preferences: [],
  non_functional: [],
  contracts: [],
  prior_attempts: [],
  assumptions: [],
  ...changes,
});
const requestFor = ({ interview }: Talk) => adviceRequest(interview, nodeProject, { questionsPerRound: 3 });

describe("the request to a model", () => {
  it("is made for an issue that passes by rules too", () => {
    expect(requestFor(new Talk(clear["a small function"])).prompt).toContain("slugify");
  });

  it("holds the repository, the issue, the thread, the questions and the replies", () => {
    const { system, prompt } = requestFor(new Talk(vague["an export"], { thread: ["For finance."] }).reply("1b"))!;
    for (const part of ["src/index.ts", "vitest run", "# Notes", "export stuff", "For finance.", "b) The format", "1b"])
      expect(prompt).toContain(part);
    expect(system).toContain("at most 3");
    expect(system).not.toContain("{{");
  });

  it("keeps people's text inside its fences, and a short reply beside a long log", () => {
    const talk = new Talk(`Export\n${"`".repeat(12)}\nNew orders`)
      .reply(`${"log ".repeat(200)}\n`.repeat(80))
      .reply("Use XML.");
    const { prompt } = requestFor(talk)!;
    expect(prompt.match(/^`{10,}$/gm)).toHaveLength(prompt.match(/^`{10}data$/gm)!.length);
    expect(prompt).toContain("Use XML.");
    expect(prompt.length).toBeLessThan(40_000);
  });
});

describe("sound advice", () => {
  it("lets the bot speak the person's language", () => {
    const phrases = { ...englishPhrases, opening: "Unas preguntas.", recommended: "recomendado", round: "Ronda" };
    const questions = [question("campos", "¿En qué campos?")];
    const talk = new Talk(vague["a wish in Spanish"], {
      advice: advice({ language: "es", clarity: everywhere(0.3), questions, phrases }),
    });
    expect(talk.comment).toMatch(/^Unas preguntas\.\n\n1\. ¿En qué campos\?[^]*Dos\. _\(recomendado\)_[^]*Ronda 1\/5/);
    expect(talk.topics).toEqual(["campos"]);
  });

  it("has its question asked whatever the score, or recorded as an assumption", () => {
    const talk = new Talk(clear["a small function"], {
      advice: advice({ questions: [question("which", "Which one?")] }),
    });
    expect(talk.topics).toEqual(["which"]);
    expect(talk.skip().sections.assumptions).toContain("Which one?: not answered. Assumed: Dos.");
  });

  it("blocks on a contradiction that the rules miss", () => {
    const contradictions = [{ first: "Works offline", second: "Reads live prices", question: "Which?", both: "" }];
    const talk = new Talk(clear["a small function"], { advice: advice({ contradictions }) });
    expect(talk.topics).toEqual(["conflict"]);
    expect(talk.reply("1a").done.decisions).toContainEqual({ by: "author", text: "Conflict: Works offline" });
  });

  it("writes the brief, and people's answers stay in it word for word", () => {
    const talk = new Talk(vague["an export"]);
    talk.options.advice = advice({ brief: draft({ assumptions: ["UTF-8 is used."] }) });
    talk.reply("1. Tab-separated, as the bank wants it\n2a 3a");
    expect(talk.criteria).toEqual(["`export` writes 1 file."]);
    expect(talk.sections.intent).toContain("Tab-separated, as the bank wants it");
    expect(talk.sections.assumptions).toContain("UTF-8 is used.");
  });
});

describe("nonsense", () => {
  it.each([1, 100])("cannot pass a one-liner by calling its clarity %d", (value) => {
    expect(new Talk(vague["a wish"], { advice: advice({ clarity: everywhere(value) }) }).step.kind).toBe("ask");
  });

  it("cannot put the score out of range", () => {
    const { step } = new Talk(vague["a wish"], { advice: advice({ clarity: everywhere(-7) }) });
    expect(step).toMatchObject({ score: { ambiguity: 1 } });
  });

  it("cannot flood a round, repeat itself, or recommend what is not there", () => {
    const questions = [
      question("empty", " "),
      ...Array.from({ length: 4 }, () => question("colour", "Which colour?", { recommended: 9.5 })),
      question("long", "Why? ".repeat(5000), { options: Array.from({ length: 30 }, (_, index) => `No. ${index}`) }),
    ];
    const talk = new Talk(vague["a wish"], { advice: advice({ clarity: everywhere(0), questions }) });
    expect(talk.questions).toMatchObject([{ topic: "colour", recommended: 0 }, { topic: "long" }]);
    expect(talk.comment.length).toBeLessThan(1500);
    expect(talk.reply("1a 2a").topics).not.toContain("colour");
  });

  it("cannot keep a bug from being asked for its reproduction first", () => {
    const scripted = advice({ clarity: everywhere(0), questions: [question("colour", "Which colour?")] });
    expect(new Talk(vague["a bare bug"], { advice: scripted }).topics[0]).toBe("reproduction");
  });

  it.each([{ goal: " " }, { criteria: [] }, { criteria: ["It is nice", "TBD"] }])(
    "in the brief (%j) gives way to the person's own words",
    (changes) => {
      const talk = new Talk(clear["a bug in a form"], { advice: advice({ brief: draft(changes) }) });
      expect(talk.done.brief).toEqual(new Talk(clear["a bug in a form"]).done.brief);
      expect(lintBrief(talk.document)).toEqual([]);
    },
  );

  it("or no answer at all leaves it to the rules, which say so and lose no reply", async () => {
    const talk = new Talk(vague["an export"]).reply("1b");
    const result = await askForAdvice({
      interview: talk.interview,
      repository: nodeProject,
      template: undefined,
      config: defaultConfig(),
      model: async () => ({ ok: false, message: "It timed out.", costUsd: 0.02 }) as never,
      mayUseModel: true,
    });
    expect(result).toMatchObject({ advice: null, costUsd: 0.02, notice: expect.stringContaining("rules alone") });
    expect(talk.skip().sections.goal).toContain("JSON");
  });
});
