import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseComment } from "../../src/engine/commands/parse.ts";

const names = (body, taskIds = []) => parseComment(body, taskIds).invocations.map(({ name }) => name);

describe("finding commands", () => {
  it.each([
    ["/brief", "start", { text: "" }],
    ["/brief\r\nmore text", "start", { text: "more text" }],
    ["/Brief", "start", {}],
    ["/BRIEF APPROVE", "approve", {}],
    ["/brief　注文を出力", "start", { text: "注文を出力" }],
    ["/brief\u00a0approve", "approve", {}],
    ["  /brief approve.  ", "approve", {}],
    ["Thanks!\n/brief skip", "skip", {}],
    ["1. b\n2. a\n/brief skip", "skip", {}],
    ["> quoted\n\n/brief skip", "skip", {}],
    ["```\ncode\n```\n/brief help", "help", {}],
    ["/brief --quick export orders", "start", { mode: "quick", text: "export orders" }],
    ["/brief —rtc calls", "start", { mode: "rtc", text: "calls" }],
    ["/brief plan --quick", "plan", { quick: "--quick" }],
    ["/brief status all", "status", { all: "all" }],
    ["/brief answer T3 use dollars\nand cents", "answer", { task: "T3", text: "use dollars\nand cents" }],
    ["/brief answer t3:\nyes", "answer", { task: "t3", text: "yes" }],
    ["/brief retry 1.10", "retry", { task: "1.10" }],
    ["／ｂｒｉｅｆ　ａｐｐｒｏｖｅ", "approve", {}],
    ["／brief approve。", "approve", {}],
    ["/ＢＲＩＥＦ　ＳＫＩＰ！", "skip", {}],
    ["\u200f/brief\u061c approve\u200e", "approve", {}],
    ["/BRİEF PRİORİTY HİGH", "priority", { priority: "HiGH" }],
    ["/brıef skıp", "skip", {}],
    ["/brief approve !", "approve", {}],
    ["/brief.", "start", { text: "" }],
    ["/brief budget ٤٠٫٥", "budget", { amount: "40.5" }],
    ["/brief budget ४०", "budget", { amount: "40" }],
    ["/brief budget ＄４０", "budget", { amount: "40" }],
    ["/brief budget 40 $", "budget", { amount: "40" }],
    ["/brief after ＃１２、＃１３", "after", { issues: "#12, #13" }],
    ["/brief plan ーーquick", "plan", { quick: "--quick" }],
    ["/brief ——rtc 通話、３人", "start", { mode: "rtc", text: "通話、３人" }],
    ["/brief answer Ｔ３：はい、３件です。", "answer", { task: "T3", text: "はい、３件です。" }],
    ["/brief refine：ユーザーは３人、以上", "refine", { text: "ユーザーは３人、以上" }],
    ["/brief refine Kılıç için ٣ satır", "refine", { text: "Kılıç için ٣ satır" }],
    ["/brief import 計画/ユーザー１.md", "import", { path: "計画/ユーザー１.md" }],
    ["/brief budget $40", "budget", { amount: "40" }],
    ["/brief todo Greet in French\n\n-- \nA signature", "todo", { text: "Greet in French" }],
    ["/brief answer T3 yes\n\nSent from my phone", "answer", { task: "T3", text: "yes" }],
    ["/brief after #12, #13", "after", { issues: "#12, #13" }],
    ["/brief approve\n\nOn Mon, 1 Jan 2026 someone wrote:\n/brief cancel", "approve", {}],
  ])("%j is %s", (body, name, values) => {
    expect(parseComment(body).invocations).toMatchObject([{ name, values }]);
  });

  it.each([
    "/brief status page for admins",
    "/brief cancel orders from the list",
    "/brief plan a migration",
    "/brief drop support for old browsers",
    "/brief retry failed uploads",
    "/brief answer questions by email",
    "/brief budget alerts",
    "/brief constructor",
  ])("%j is a request", (body) => {
    expect(parseComment(body).invocations).toMatchObject([{ name: "start", values: { text: body.slice(7) } }]);
  });

  it.each([
    "/briefing",
    "/brief/approve",
    "try /brief approve",
    "`/brief approve`",
    "`code\n/brief approve\ngoes on`",
    "> /brief approve",
    "> quoted\n/brief approve",
    "```\n/brief approve\n```",
    "~~~sh\n/brief approve",
    "- item\n  ```\n  /brief approve\n  ```",
    "    /brief approve",
    "<pre>\n/brief approve\n</pre>",
    "<!--\n/brief approve\n-->",
    "Sure.\n\nOn Mon, 1 Jan 2026 at 10:00, Briefwright wrote:\n/brief approve",
    "Sure.\n-----Original Message-----\n/brief approve",
    "Sure.\n\nFrom: Briefwright\nSent: Monday\n\n/brief approve",
  ])("%j holds no command", (body) => {
    expect(names(body)).toEqual([]);
  });

  it("knows a task id that is a plain word from the plan", () => {
    expect(names("/brief drop docs")).toEqual(["start"]);
    expect(names("/brief drop docs", ["docs"])).toEqual(["drop"]);
  });

  it("reads several commands, and the words before them", () => {
    expect(parseComment("1b\n/brief answer T1 yes\n/brief answer T2 no")).toMatchObject({
      words: "1b",
      invocations: [{ values: { task: "T1", text: "yes" } }, { values: { task: "T2", text: "no" } }],
    });
  });

  it("finds nothing in any text that is quoted or fenced", () => {
    const line = fc.oneof(fc.constantFrom("/brief", "/brief approve", "", "```", "> x", "    y"), fc.string());
    fc.assert(
      fc.property(fc.array(line), (lines) => {
        expect(names(lines.map((text) => `> ${text}`).join("\n"))).toEqual([]);
        expect(names(["~~~~~~~~~~~~~~~~", ...lines].join("\n"))).toEqual([]);
      }),
      { seed: 1 },
    );
  });
});
