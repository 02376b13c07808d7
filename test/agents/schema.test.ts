import { Ajv } from "ajv";
import { expect, test } from "vitest";
import * as z from "zod";
import { checkAnswer, strictSchemaOf } from "../../src/agents/schema.ts";

const schema = z.object({
  score: z.number().min(0).max(1).describe("How clear."),
  notes: z.array(z.object({ text: z.string(), line: z.number().optional() })).default([]),
  owner: z.string().nullable(),
  next: z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("done") }),
    z.object({ kind: z.literal("gap"), question: z.string().optional() }),
  ]),
  link: z.union([z.string(), z.object({ title: z.string().optional() })]).optional(),
});

test("a strict schema closes every object, requires every key and has only the keywords both vendors take", () => {
  const keywords = ["type", "enum", "description", "anyOf", "items", "properties", "required", "additionalProperties"];
  function check(node) {
    expect(keywords).toEqual(expect.arrayContaining(Object.keys(node)));
    if (node.type === "object") {
      expect(node).toMatchObject({ additionalProperties: false, required: Object.keys(node.properties) });
    }
    [...Object.values(node.properties ?? {}), ...(node.anyOf ?? []), ...(node.items ? [node.items] : [])].forEach(
      check,
    );
  }
  const strict = strictSchemaOf(schema);
  check(strict);
  expect(strict.properties?.score).toEqual({ type: "number", description: "How clear.\nminimum: 0, maximum: 1" });
});

test("an answer to the strict schema reads back, keeping only the nulls that were meant", () => {
  const notes = [{ text: "a", line: null }];
  const answer = { score: 1, notes, owner: null, next: { kind: "gap", question: null }, link: { title: null } };
  expect(new Ajv({ strict: false }).validate(strictSchemaOf(schema), answer)).toBe(true);
  expect(checkAnswer(schema, answer)).toEqual({
    ok: true,
    value: { score: 1, notes: [{ text: "a" }], owner: null, next: { kind: "gap" }, link: {} },
  });
});

test("limits are still enforced, and the problem names its field", () => {
  const checked = checkAnswer(schema, { score: 2, owner: null, next: { kind: "done" } });
  expect(checked).toEqual({ ok: false, problem: expect.stringMatching(/^score: /) });
});

test("a record is refused, since a model could only ever answer with an empty one", () => {
  expect(() => strictSchemaOf(z.object({ scores: z.record(z.string(), z.number()) }))).toThrow("list of objects");
});

test("takes an answer that says the same in another shape", () => {
  const schema = z.object({ notes: z.array(z.string()), risks: z.array(z.string()) });
  expect(checkAnswer(schema, { notes: [{ question: "By position?", answer: "No." }], risks: "None known." })).toEqual({
    ok: true,
    value: { notes: ["By position? No."], risks: ["None known."] },
  });
});
