import { describe, expect, it, onTestFinished } from "vitest";
import { englishPhrases } from "../../src/interview/phrases.ts";
import { advice, everywhere } from "../interview/support.ts";
import { CLEAR_REQUEST, conversation } from "../support/conversation.ts";
import { SCRIPTED_KEY, startScriptedModel } from "../support/scripted-model.ts";

const VAGUE = ["Add an export", "We should be able to export stuff."] as const;
const numbered = (comment: string) => comment.match(/^\**\d\\?\./gm)?.length ?? 0;

async function withModel(vendor: "anthropic" | "openai", script, setting = {}) {
  const model = await startScriptedModel(script);
  onTestFinished(() => model.close());
  const [key, url] = Object.entries(model.env[vendor]).map((entry) => Object.fromEntries([entry]));
  const talk = await conversation({ secrets: key, vars: { ...url, BRIEFWRIGHT_PUBLISH: "app" }, ...setting });
  return { model, talk, issue: await talk.open(...VAGUE) };
}

describe("by rules alone", () => {
  it("asks in rounds, shows the score, and reads replies in pieces, by email and edited", async () => {
    const talk = await conversation();
    const issue = await talk.open(...VAGUE);
    const round = await issue.say("/brief");
    expect(round).toMatch(
      /a\\?\).*recommended.*Round 1\/5 · Ambiguity \W*0\.\d\d.*Still unclear.*No model is configured/s,
    );
    expect([numbered(round), await issue.labels()]).toEqual([3, ["briefwright", "brief:interview"]]);
    expect(round).not.toMatch(/run the tests/i);

    const first = await talk.maintainer.comment(issue.issue, "1. It writes every greeting to `out.xml`.");
    expect(await issue.status()).toContain("Still to answer: 2, 3");
    await talk.api.issues.updateComment({
      ...talk.names,
      comment_id: first,
      body: "1. It writes every greeting to `out.csv`.",
    });
    await talk.settle();
    await issue.say("2) B\r\n3. I don't know\r\n\r\nOn Monday, Briefwright wrote:\r\n> /brief skip\r\n> 1. A question");
    for (let rounds = 0; rounds < 5 && (await issue.phase()) === "interview"; rounds++)
      await issue.say("Go with your recommendations");

    const brief = await issue.document("brief");
    expect(brief).toMatch(/out\.csv.*## Test infrastructure.*npm test.*## Assumptions/s);
    expect(brief).not.toContain("out.xml");
    expect(await issue.document("decisions")).toContain("maintainer");
    expect(await issue.labels()).toEqual(["briefwright"]);
  });

  it("keeps to the mode and to the configured number of questions", async () => {
    const talk = await conversation({ config: { interview: { questions_per_round: 1 } } });
    const [standard, quick, rtc] = [
      await talk.open(...VAGUE),
      await talk.open(...VAGUE),
      await talk.open("Add video calls", "Two people can call."),
    ];
    expect(numbered(await standard.say("/brief"))).toBe(1);
    expect(await quick.say("/brief --quick")).toContain("Round 1/1");
    expect(await quick.say("Make it nice.")).toMatch(/still open.*\/brief skip/s);
    expect(await quick.say("/brief skip")).toContain("The brief is ready");
    expect(await rtc.say("/brief --rtc")).toMatch(/Round 1\/8.*target ≤ 0\.15.*Unmitigated risk/s);
  });

  it("asks a bug for its reproduction first, and a contradiction before all else", async () => {
    const talk = await conversation();
    const bug = await talk.open("The page crashes", "It is broken since yesterday.");
    expect(await bug.say("/brief")).toMatch(/1\\?\.\**\s+\**How can I make it happen/);
    const torn = await talk.open(
      "Greet visitors",
      `${CLEAR_REQUEST}\n\nThe greeting must be cached.\nThe greeting must not be cached.`,
    );
    expect(await torn.say("/brief")).toMatch(/must be cached.*must not be cached/s);
    expect(await torn.phase()).toBe("interview");
  });
});

describe.each([
  { vendor: "anthropic", hosting: "app", keyName: "ANTHROPIC_API_KEY", model: "claude-haiku-5-5" },
  { vendor: "openai", hosting: "action", keyName: "OPENAI_API_KEY", model: "gpt-6-luna" },
] as const)(
  "with a scripted $vendor model, hosted by the $hosting",
  ({ vendor, hosting, keyName, model: modelName }) => {
    const spanish = advice({
      language: "es",
      clarity: everywhere(0.3),
      questions: [
        { topic: "format", dimension: "goal", text: "¿Qué formato?", options: ["CSV.", "JSON."], recommended: 0 },
      ],
      research: { topics: ["Límites de CSV (external)"], question: "¿Investigo esto?", yes: "Sí.", no: "No." },
      phrases: { ...englishPhrases, opening: "Unas preguntas antes." },
    });
    const none = {
      non_goals: [],
      constraints: [],
      preferences: [],
      non_functional: [],
      contracts: [],
      prior_attempts: [],
      assumptions: [],
    };
    const brief = {
      type: "feature" as const,
      intent: "",
      goal: "Exportar saludos.",
      criteria: ["`export` escribe 1 archivo CSV."],
      ...none,
    };

    it("speaks the person's language, keeps agreed research, and counts the calls", async () => {
      const { model, issue } = await withModel(
        vendor,
        ({ prompt }) => ({ result: prompt.includes("## Replies") ? advice({ brief }) : spanish }),
        { hosting, config: { profile: "budget" } },
      );
      expect(await issue.say("/brief Hace falta exportar.")).toMatch(
        /Unas preguntas antes.*¿Qué formato\?.*¿Investigo esto\?/s,
      );
      expect(model.requests[0]).toMatchObject({
        body: { model: modelName },
        prompt: expect.stringContaining("Greets visitors."),
      });
      expect(await issue.say("1a 2a")).toContain("The brief is ready");
      expect(await issue.document("brief")).toMatch(/escribe 1 archivo CSV.*## Research plan.*Límites de CSV/s);
      expect((await issue.state()).spentUsd).toBeGreaterThan(0);
    });

    it("loses no reply when the model refuses the key, is overloaded or talks nonsense", async () => {
      let step: object = { error: { status: 401 } };
      const { issue } = await withModel(vendor, () => step, { hosting });
      const round = await issue.say("/brief");
      expect(round).toMatch(new RegExp(`rules alone did this.*${keyName.replaceAll("_", "\\\\?_")}`, "s"));
      expect(round).not.toContain(SCRIPTED_KEY);
      step = { error: { status: 529 } };
      expect(await issue.say("The export writes every greeting to `out.csv`.")).toContain("rules alone did this");
      step = { text: "I am a teapot." };
      expect(await issue.say("/brief skip")).toMatch(/The brief is ready.*not JSON/s);
      expect(await issue.document("brief")).toContain("out.csv");
    });
  },
);

it("makes no model call that the budget has no room for", async () => {
  const { model, issue } = await withModel("anthropic", () => ({ result: advice() }), {
    config: { budget: { feature_usd: 0.1 } },
  });
  expect(await issue.say("/brief")).toContain("no room for a model call");
  expect(model.requests).toEqual([]);
});
