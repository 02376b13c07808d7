import { lstatSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { currentPhase } from "../../src/setup/compile/phase.ts";
import { withSection } from "../../src/setup/compile/section.ts";
import { project } from "./support.ts";

describe("briefwright compile", () => {
  it("follows the feature from design to build, around the team's own text, and keeps the skill", async () => {
    const own = "\ufeff# Ours\r\n\r\nUse tabs.\r\n";
    const { run, read, write, dir } = project({
      "AGENTS.md": own,
      "CLAUDE.md": { link: "AGENTS.md" },
      ".briefs/7-discounts/brief.md": "",
      ...Object.fromEntries(["design", "build-db", "review", "style"].map((name) => [`.briefs/rules/${name}.md`, ""])),
    });
    const rulesNamed = () => [...read("AGENTS.md").matchAll(/rules\/([\w-]+)\.md/g)].map(([, name]) => name);
    await run(["compile", "--skill"], { from: ".briefs" });
    expect(read("AGENTS.md")).toContain("## Briefwright: designing 7-discounts\r\n");
    expect(rulesNamed()).toEqual(["design", "style"]);
    const skill = read(".claude/skills/briefwright/SKILL.md");
    expect(parse(skill.split("---")[1]!)).toEqual({ name: "briefwright", description: expect.any(String) });
    expect(skill).toMatch(/`briefwright verify --plan.*`\/brief approve`/s);

    write({ ".briefs/7-discounts/plan.md": "", "AGENTS.md": `${read("AGENTS.md")}More of ours.` });
    expect((await run(["compile", "--check"])).exitCode).toBe(1);
    expect(rulesNamed()).toEqual(["design", "style"]);
    const { phase, files } = (await run(["compile", "--json"])).json();
    expect([phase, ...files.map(({ outcome }) => outcome)]).toEqual(["build", "updated", "unchanged", "unchanged"]);
    expect(rulesNamed()).toEqual(["build-db", "style"]);
    expect(read("AGENTS.md").replace(/<!--.*-->/s, "")).toBe(`${own}\r\n\r\nMore of ours.`);
    expect(lstatSync(join(dir, "CLAUDE.md")).isSymbolicLink()).toBe(true);
  });

  it("follows a linked skills folder, but not out of the repository", async () => {
    const { run, read } = project({
      "AGENTS.md": "",
      "CLAUDE.md": "",
      ".claude/skills": { link: "../.agents/skills" },
    });
    const { files } = (await run(["compile", "--skill", "--json"])).json();
    expect(files.map(({ path }) => path)).toEqual(["AGENTS.md", "CLAUDE.md", ".agents/skills/briefwright/SKILL.md"]);
    expect(read(".claude/skills/briefwright/SKILL.md")).toContain("briefwright verify");

    const outward = project({ "CLAUDE.md": "", ".claude/skills": { link: "../../elsewhere" } });
    expect(await outward.run(["compile", "--skill"])).toMatchObject({
      exitCode: 2,
      output: expect.stringContaining("not a plain folder"),
    });
    expect(outward.git("status", "--porcelain")).toBe("");
  });

  it("leaves a file that is not UTF-8 alone", async () => {
    const { run, git } = project({ "CLAUDE.md": Buffer.from("café", "latin1") });
    expect(await run(["compile"])).toMatchObject({ exitCode: 2, output: expect.stringContaining("not UTF-8") });
    expect(git("status", "--porcelain")).toBe("");
  });
});

describe("the marked section", () => {
  const marked = withSection("", "old").value!;

  it("is added once after any text, and then only replaced", () => {
    const piece = fc.constantFrom(
      "a",
      "# é",
      "\n",
      "\r\n",
      "\r",
      " ",
      "\ufeff",
      "$&",
      "\n<!-- note -->\n",
      `\n~~~\n${marked}~~~\n`,
    );
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        const text = pieces.join("");
        const first = withSection(text, "one").value!;
        expect(first.slice(0, text.length)).toBe(text);
        expect(withSection(first, "$& two").value).toBe(withSection(text, "$& two").value);
      }),
      { seed: 1 },
    );
  });

  it.for([marked.replace(/.*:end.*/, "ours"), marked.replace(/.*/, "ours"), marked + marked, "```\nopen"])(
    "is not guessed at in %j",
    (text) => expect(withSection(text, "new")).toMatchObject({ value: null, findings: [{ severity: "error" }] }),
  );
});

describe("the current phase", () => {
  const documents = ["9-a/brief", "9-a/plan", "10-b/brief", "11-c/brief", "11-c/summary"].map(
    (name) => `.briefs/${name}.md`,
  );
  const entry = (feature, phase) => ({ feature, phase, reservedUsd: 0 }) as any;

  it.for<[string, any[], string | null, string]>([
    ["main", [], "10-b", "design"],
    ["briefwright/9-a--T1", [], "9-a", "build"],
    ["briefwright/9-a", [entry("9-a", "approval")], "9-a", "design"],
    ["main", [entry("10-b", "cancelled"), entry("9-a", "building")], "9-a", "build"],
    ["", [entry("10-b", "done"), entry("9-a", "done")], null, "design"],
  ])("on %j with the ledger %j is that of %s", ([branch, ledger, feature, stage]) => {
    expect(currentPhase({ branch, ledger, documents })).toMatchObject({ feature, stage });
  });
});
