import { describe, expect, test } from "vitest";
import { lintPlan } from "../../src/documents/lint/plan.ts";
import { readBrief } from "../../src/documents/read-brief.ts";
import { readConfig } from "../../src/documents/read-config.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { decodeText } from "../../src/text/decode.ts";
import { briefText, configText, planText, swap } from "./samples.ts";

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVED = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => utf16(`\ufeff${text}`),
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 without a mark": utf16,
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no last line break": (text) => text.trimEnd(),
  "a DOS end-of-file mark": (text) => `${text}\u001a`,
  "blank lines on top": (text) => `\n \n${text}`,
  "a title on top": (text) => `# Renew a loan\n\n${text}`,
  "non-breaking spaces": (text) => text.replaceAll(" ", "\u00a0"),
  "tabs for indentation": (text) => text.replace(/^( {2})+/gm, (indent) => "\t".repeat(indent.length / 2)),
  "tabs after keys and heading marks": (text) => text.replace(/^(\w+:|#+) /gm, "$1\t"),
  "keys in capitals": (text) =>
    text.replace(/^(format|issue|covers|files|agent|budget|must_haves):/gm, (key) => key.toUpperCase()),
  "full-width colons after keys": (text) => text.replace(/^(issue|covers|kind|agent): /gm, "$1："),
  "no space after a key": (text) => text.replace(/^(issue|kind|merge|size): /gm, "$1:"),
  "colour codes": (text) => text.replace(/^.+$/gm, "\u001b[32m$&\u001b[0m"),
  "a code fence around it": (text) => `\`\`\`${text.startsWith("---") ? "markdown" : "yaml"}\n${text}\`\`\`\n`,
};
const MARKDOWN = {
  "headings in capitals": (text) => text.replace(/^## .*/gm, (heading) => heading.toUpperCase()),
  "bold, numbered headings": (text) => text.replace(/^## (.*)/gm, "## 1. **$1:**"),
  "underlined headings": (text) => text.replace(/^## (.*)/gm, "$1\n------"),
  "no space after heading marks": (text) => text.replace(/^(##+) /gm, "$1"),
  "no blank lines": (text) => text.replaceAll("\n\n", "\n"),
};
const bullets = (pattern) =>
  Object.fromEntries(["*", "+", "•", "–"].map((mark) => [`${mark} bullets`, (text) => text.replace(pattern, mark)]));

const opened = (read, saved) => {
  const { value, findings } = decodeText(Buffer.from(saved));
  return value === null ? { value, findings } : read(value);
};

describe.each([
  {
    name: "brief",
    read: readBrief,
    clean: briefText,
    ways: {
      ...MARKDOWN,
      ...bullets(/^-(?= \[)/gm),
      "[X]": (text) => swap(text, "[x]", "[X]"),
      "ids in lower case": (text) => text.replaceAll("AC", "ac"),
    },
  },
  {
    name: "plan",
    read: readPlan,
    clean: planText,
    ways: {
      ...MARKDOWN,
      ...bullets(/(?<=^ +)-/gm),
      "tildes for fences": (text) => text.replaceAll("```", "~~~"),
      "ids in lower case": (text) => text.replace(/\[(AC|T)\d\]/g, (id) => id.toLowerCase()),
      "spaces at line ends": (text) => text.replaceAll("\n", "  \n"),
    },
  },
  {
    name: "config",
    read: readConfig,
    clean: configText,
    ways: {
      ...bullets(/(?<=^ +)-/gm),
      "full-width letters": (text) => swap(text, "codex", "ｃｏｄｅｘ"),
      "curly quotes": (text) => swap(text, "npm ci", "“npm ci”"),
      "No for false": (text) => swap(text, "false", "No"),
    },
  },
])("a $name", ({ read, clean, ways }) => {
  test.each(Object.entries({ ...SAVED, ...ways }))("reads the same with %s", (_, save) => {
    expect(opened(read, save(clean))).toEqual({ value: read(clean).value, findings: [] });
  });

  test.each([
    [
      "legacy code page",
      Buffer.concat([Buffer.from(clean, "latin1"), Buffer.from([0xcf, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2])]),
    ],
    ["mixes UTF-8", Buffer.concat([Buffer.from(`${clean}é`), Buffer.from([0xe9])])],
    ["binary", `${clean}\0`],
  ])("is refused with the cause: %s", (cause, saved) => {
    expect(opened(read, saved)).toMatchObject({ value: null, findings: [{ message: expect.stringContaining(cause) }] });
  });

  test("is refused with a merge conflict in it", () => {
    const conflicted = `${clean}\n<<<<<<< HEAD\nOurs.\n=======\nTheirs.\n>>>>>>> main\n`;
    expect(read(conflicted)).toMatchObject({ value: null, findings: [{ rule: "merge-conflict" }] });
  });
});

test("a guessed code page is said to be a guess", () => {
  expect(decodeText(Buffer.from(briefText, "latin1")).findings).toMatchObject([{ severity: "warning", line: 14 }]);
});

test("ids that look like numbers stay as they were typed", () => {
  const plan = planText.replaceAll("T1", "08").replaceAll("T2", "1.10").replaceAll("T3", "1.1");
  const graph = readPlan(plan).value?.tasks.map(({ id, depends_on }) => [id, ...depends_on]);
  expect(graph).toEqual([["08"], ["1.10", "08"], ["1.1", "1.10"]]);
  expect(lintPlan(plan, briefText)).toEqual([]);
});

test.each([
  "続きの貸出期限を14日延長し、新しい期限を返す。",
  "Продлите выдачу на 14 дней и верните новый срок.",
  "مدد الإعارة 14 يوما وأعد التاريخ الجديد.",
])("text in any language is kept and lints clean: %s", (text) => {
  const plan = swap(planText, "Answer 409 when the loan was renewed before.", text);
  expect(readPlan(plan).value?.tasks[1].instructions).toBe(text);
  expect(lintPlan(plan, briefText)).toEqual([]);
});

test.each([
  ["12.5", "12,5", '"budget.feature_usd" must be a number'],
  ["tests: npm test", "tests:", '"checks.tests" is empty'],
  ["merge: auto", "merge: auto\nMerge: manual", "is set twice"],
  ["merge: auto", "marge: auto", 'Did you mean "merge"?'],
  ["  feature_usd", "feature_usd", 'Did you mean "budget.feature_usd"'],
])("a config with %j as %j is refused with the cause", (piece, replacement, cause) => {
  const finding = { message: expect.stringContaining(cause) };
  expect(readConfig(swap(configText, piece, replacement))).toMatchObject({ value: null, findings: [finding] });
});
