import { describe, expect, it } from "vitest";
import { exporters } from "../../src/views/export.ts";
import { importAt, importText } from "./support.ts";

const imported = importAt("gsd/02-loans");
const subject = { plan: imported.plan!, brief: imported.brief };
const textOf = (form, changes = {}) => exporters[form]!({ ...subject, plan: { ...subject.plan, ...changes } })[0]!.text;

describe("export", () => {
  it("gives each task a prompt that stands alone", () => {
    const prompts = exporters.prompts!(subject);
    expect(prompts.map(({ name }) => name)).toEqual(["T1.md", "T2.md", "T3.md", "T4.md"]);
    for (const part of [
      "Export `notice(loan)`",
      "`src/notice.js`",
      "node --test test/notice.test.js",
      "AC2: A notice names",
      "T2: Letter or postcard",
    ])
      expect(prompts[2]!.text).toContain(part);
    expect(prompts[2]!.text).not.toContain("31 January");
  });

  it("tells the agent the Intent, the Design and how its work is judged", () => {
    const brief = { ...subject.brief!, sections: { intent: "Fewer books go missing." } };
    const [prompt] = exporters.prompts!({ plan: { ...subject.plan, design: "One clock for all dates." }, brief });
    expect(prompt!.text).toMatch(/# How your work will be judged[^]*Fewer books go missing[^]*One clock for all dates/);
    expect(prompt!.text).not.toMatch(/\{\{|Nobody can be asked/);
  });

  it("writes a checklist that imports as the same tasks", () => {
    const shape = ({ title, depends_on }) => ({ title: title.replace(/^T\d+: /, ""), depends_on });
    const again = importText(textOf("markdown"));
    expect(again.tasks.map(shape)).toEqual(imported.tasks.map(shape));
    expect(again.tasks[0]).toMatchObject({ files: imported.tasks[0]!.files, verify: imported.tasks[0]!.verify });
  });

  it("closes the issue from a pull request, and lists tasks and criteria", () => {
    expect(textOf("pr", { issue: 7 })).toMatch(
      /Closes #7\.[^]*\| T3 \| Print a notice for a late loan \| T2 \| AC2 \|[^]*- \[ \] AC1/,
    );
  });

  it.each(["pr", "issue"])("keeps people's text from acting in the %s, and fits GitHub's limit", (form) => {
    const title = "@team <script> fixes #1";
    const tasks = subject.plan.tasks.map((task) => ({ ...task, title, instructions: "Long line.\n".repeat(3000) }));
    const text = textOf(form, { title, overview: title, design: "Long line.\n".repeat(9000), tasks });
    expect(text).not.toMatch(/@team|[^\\]<script|#1\b/);
    expect(text).toContain("T4");
    expect(text.length).toBeLessThan(65_536);
  });
});
