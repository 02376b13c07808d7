import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { scoreIssue } from "../../src/interview/score.ts";
import { runProcess } from "../../src/system/process.ts";
import { briefwright, projectRoot } from "../support/cli.ts";
import { hasShared } from "../support/shared.ts";
import { clear, vague } from "./requests.ts";

const folder = mkdtempSync(join(tmpdir(), "briefwright-score-"));
afterAll(() => rmSync(folder, { recursive: true }));

function score(files: Record<string, string | Buffer>, ...args: string[]) {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return briefwright(["score", ...Object.keys(files), ...args], { cwd: folder });
}

describe("the score", () => {
  const base = "The export leaves out some notes from the file that it writes.";
  const ambiguity = (body) => scoreIssue("Export is wrong", body).ambiguity;

  it.each([
    ["an expected result", "It should write all 3 notes."],
    ["a contrast", "It writes 2 notes instead of 3."],
    ["a cause", "It is caused by the filter."],
    ["a limit", "No new dependencies."],
  ])("falls with %s, more than with as many idle words", (_, sentence) => {
    const idle = "so it goes on and on and on".split(" ").slice(0, sentence.split(" ").length).join(" ");
    expect(ambiguity(`${base} ${sentence}`)).toBeLessThan(ambiguity(`${base} ${idle}`));
  });

  it("passes a short request whose results are exact, though it has no fault to show", () => {
    const body =
      "After 5 failed logins within 10 minutes, POST /login should return 429 for that account for 15 minutes. A successful login resets the count.";
    expect(scoreIssue("Rate limit login", body).ambiguity).toBeLessThanOrEqual(0.25);
  });

  it.each(["Maybe something like that, not sure?", "See #412 and https://example.com/x"])("rises with %j", (more) => {
    const report = `${base} It should write all 3 notes.`;
    expect(ambiguity(`${report} ${more}`)).toBeGreaterThan(ambiguity(report));
  });

  it.skipIf(!hasShared)("ranks the public issues at an AUC of 0.66, above length (needs ../shared)", async () => {
    const { stdout } = await runProcess(process.execPath, ["scripts/score-auc.mjs"], {
      cwd: projectRoot,
      env: {},
      timeoutMs: 170_000,
    });
    const figures = (name) => new RegExp(`^${name} +(.*)`, "m").exec(stdout)![1]!.split(/ +/).map(Number);
    const [, area, , , length] = figures("all");
    const [, , heldOut] = figures("within projects");
    expect(heldOut).toBeGreaterThanOrEqual(0.66);
    expect(area).toBeGreaterThanOrEqual(0.66);
    expect(area).toBeGreaterThan(length!);
  });
});

describe("briefwright score", () => {
  it("prints one row for each file, in order", async () => {
    const run = await score(
      { "vague.md": vague["a wish"], "clear.md": clear["a terse bug"], "empty.md": "" },
      "--json",
    );
    const [wish, bug, empty] = run.json();
    expect(run.exitCode).toBe(0);
    expect([wish.file, bug.file, empty.file]).toEqual(["vague.md", "clear.md", "empty.md"]);
    expect(Object.keys(bug.dimensions)).toEqual(["goal", "constraints", "risk", "environment", "success"]);
    expect(bug.ambiguity).toBeLessThan(0.25);
    expect(wish.ambiguity).toBeGreaterThan(0.7);
    expect(empty.ambiguity).toBeGreaterThan(wish.ambiguity);
  });

  it("gives its reasons", async () => {
    const close = `Export invoices\nAdd an "Export" button on the invoices page. It downloads invoices.csv with the columns id, date, customer and total, for the invoices that match the current filter. An empty list gives a file with only the header.`;
    expect((await score({ "close.md": close })).stdout).toMatch(/needs questions[^]*It is close/);
    expect((await score({ "ramble.md": vague["a long ramble"] })).stdout).toMatch(
      /needs questions[^]*no result that can be checked[^]*hedges/,
    );
  });

  it("scores the same text the same, however it was saved", async () => {
    const text = clear["a bug in Spanish"];
    const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
    const files = {
      plain: text,
      bom: `\ufeff${text}`,
      crlf: text.replaceAll("\n", "\r\n"),
      cr: text.replaceAll("\n", "\r"),
      utf16le: utf16,
      utf16be: Buffer.from(utf16).swap16(),
      decomposed: text.normalize("NFD"),
      "no-break spaces": text.replaceAll(" ", "\u00a0"),
      heading: `\n\n# ${text}\n<!-- Describe what you expected. -->\n`,
    };
    const rows = (await score(files, "--json")).json();
    expect(rows).toEqual(Object.keys(files).map((file) => ({ ...rows[0], file })));
  });

  it.each([
    [["missing.md"], /missing\.md: there is no such file/],
    [["."], /it is a folder/],
    [[], /Name at least one file/],
  ])("refuses %j with status 2", async (args, message) => {
    expect(await score({}, ...args)).toMatchObject({ exitCode: 2, output: expect.stringMatching(message) });
  });

  it("refuses a binary file", async () => {
    const run = await score({ binary: Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 0xff]) });
    expect(run).toMatchObject({ exitCode: 2, output: expect.stringContaining("Save it as UTF-8") });
  });
});
