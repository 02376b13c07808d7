import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readBrief } from "../../src/documents/read-brief.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { writeBrief } from "../../src/documents/write-brief.ts";
import { writePlan } from "../../src/documents/write-plan.ts";
import { ImportError } from "../../src/importers/import.ts";
import { exporters } from "../../src/views/export.ts";
import { fixtures, importAt, importText, lintAt } from "./support.ts";

const seed = 6;
const paths = Object.keys(fixtures);
const PIECES = [
  "\n",
  "\n\n",
  "- [ ] ",
  "- [x] T1 ",
  "1.2 ",
  "```",
  "```yaml\n",
  "---\n",
  "<!--",
  "-->",
  "## ",
  "### T1: ",
  "## Tasks\n",
  "<task>",
  "</task>",
  "<verify>",
  "|",
  "`",
  '"',
  "\\",
  "**",
  ": ",
  "\t",
  "[",
  "depends on ",
  "{{title}}",
  "é漢😀",
  "__proto__",
];
const noise = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ maxLength: 6 })), { maxLength: 6 })
  .map((pieces) => pieces.join(""));

/** A fixture with some stretches replaced by noise. */
const damaged = fc
  .tuple(fc.constantFrom(...paths), fc.array(fc.tuple(fc.nat(), fc.nat(30), noise), { maxLength: 5 }))
  .map(([path, edits]) => {
    let text = fixtures[path]!;
    for (const [at, length, added] of edits)
      text = text.slice(0, at % (text.length + 1)) + added + text.slice((at % (text.length + 1)) + length);
    return { path, text: text.toWellFormed() };
  });

function unlessRefused<Result>(read: () => Result): Result | null {
  try {
    return read();
  } catch (error) {
    if (error instanceof ImportError) return null;
    throw error;
  }
}

describe("any input", () => {
  it("is refused with a reason, or gives documents that read back unchanged", () => {
    let plans = 0;
    fc.assert(
      fc.property(damaged, ({ path, text }) => {
        unlessRefused(() => lintAt(path, { [path]: text }));
        const imported = unlessRefused(() => importText(text, path));
        if (!imported) return;
        const { steps, tasks, warnings, plan, brief } = imported;
        expect(tasks.flatMap((task) => task.steps).sort()).toEqual([...new Set(steps.map(({ id }) => id))].sort());
        for (const { line } of [...warnings, ...steps.map(({ source }) => source)])
          expect(text.split("\n")[line - 1]).toBeDefined();
        if (brief) expect(readBrief(writeBrief(brief)).value).toEqual(brief);
        if (!plan) return;
        plans++;
        expect(readPlan(writePlan(plan)).value).toEqual(plan);
        expect(importText(writePlan(plan)).plan).toEqual(plan);
        for (const exporter of Object.values(exporters)) expect(exporter({ plan, brief })).not.toEqual([]);
      }),
      { seed: Number(process.env.FUZZ_SEED ?? seed), numRuns: Number(process.env.FUZZ_RUNS ?? 150) },
    );
    expect(plans).toBeGreaterThan(40);
  });

  it("keeps every step of a list, with its text and its tick", () => {
    const title = fc.stringMatching(/^[a-zé漢]{3,8}( [a-z<>&*_#|]{1,8}){0,3} end$/);
    const phases = fc.array(fc.array(fc.record({ title, done: fc.boolean() }), { minLength: 1, maxLength: 30 }), {
      minLength: 1,
      maxLength: 4,
    });
    const labels = fc.constantFrom<(phase: number, step: number) => string>(
      () => "",
      (phase, step) => `T${phase}${String(step).padStart(2, "0")} `,
      (phase, step) => `${phase}.${step} `,
      (phase, step) => `[P${phase}.${step}] `,
      (phase, step) => `P${phase}-${step}: `,
    );
    fc.assert(
      fc.property(phases, labels, (list, label) => {
        const lines = list.flatMap((steps, phase) => [
          `## Phase ${phase + 1}`,
          ...steps.map((step, n) => `- [${step.done ? "x" : " "}] ${label(phase + 1, n + 1)}${step.title}`),
        ]);
        const { steps, tasks, plan } = importText(lines.join("\n"));
        expect(steps.map(({ done }) => done)).toEqual(list.flat().map(({ done }) => done));
        for (const [index, step] of list.flat().entries()) {
          const owner = tasks.find((task) => task.steps.includes(steps[index]!.id))!;
          if (!step.done) expect(plan!.tasks.find(({ id }) => id === owner.id)!.instructions).toContain(step.title);
        }
      }),
      { seed, numRuns: 25 },
    );
  });

  // A search that is quadratic in these would run into the test's time limit.
  it.each(["`", " ", "<task ", "(", "depends on ", "|", "cd /a"])("ends on a long line of %j", (piece) => {
    const long = piece.repeat(100_000 / piece.length);
    expect(importText(`- [ ] T1 Go ${long}x\n  ${long}x`).steps).toHaveLength(1);
    expect(importText(`<task>\n<verify>${long}x</verify>\n</task>`).steps).toHaveLength(1);
  });
});

describe("files as people save them", () => {
  const ways: Record<string, (text: string) => string> = {
    "a byte-order mark and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
    tabs: (text) => text.replace(/^( {2})+(?=- )/gm, (indent) => "\t".repeat(indent.length / 2)),
    "non-breaking spaces": (text) => text.replace(/^(#+|\s*-) /gm, "$1\u00a0").replaceAll("[ ]", "[\u00a0]"),
    "other bullets and [X]": (text) => text.replace(/^( *)- /gm, "$1• ").replace(/(?<=• )\[x\]/g, "[X]"),
    "capitals in keys and headings": (text) => text.replace(/^(#{2,} .*|[a-z_]+:)/gm, (found) => found.toUpperCase()),
    "a title above the front matter": (text) => text.replace(/^---\n/, "\n# Title\n\n---\n"),
    "spaces at the ends of lines": (text) => text.replaceAll("\n", "  \n"),
  };
  const gist = ({ format, steps, tasks, brief, backlog }) => ({
    format,
    steps: steps.map(({ id, done, kind }) => [id, done, kind]),
    tasks: tasks.map((task) => ({ ...task, title: "" })),
    criteria: brief?.criteria.map(({ text }) => text.toLowerCase()),
    backlog: backlog.map(({ key, priority }) => [key, priority]),
  });
  const folders = [...new Set(paths.map((path) => path.split("/")[0]!))].map((folder) =>
    folder === "openspec" ? "openspec/add-renewals" : folder,
  );

  it.each(Object.keys(ways))("reads every format the same with %s", (way) => {
    const saved = Object.fromEntries(paths.map((path) => [path, ways[way]!(fixtures[path]!)]));
    for (const folder of folders) expect(gist(importAt(folder, saved)), folder).toEqual(gist(importAt(folder)));
  });
});
