import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { VENDORS } from "../src/catalog/vendors.ts";
import { cliCommands } from "../src/cli/table.ts";
import { configSchema, defaultConfig } from "../src/documents/config.ts";
import { parseComment } from "../src/engine/commands/parse.ts";
import { commands } from "../src/engine/commands/table.ts";
import { OPEN_PHASES, PHASE_TRANSITIONS, TASK_TRANSITIONS, UNSETTLED } from "../src/engine/transitions.ts";
import { code } from "../src/text/escape.ts";
import { table } from "../src/text/layout.ts";
import { commandTable } from "../src/views/help.ts";
import { projectRoot } from "./support/cli.ts";

const read = (path) => readFileSync(join(projectRoot, path), "utf8");

const MANUAL = [
  "README.md",
  ...readdirSync(join(projectRoot, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const ALL_PAGES = [...MANUAL, "CONTRIBUTING.md"];

/** Probot's variables, names that only tests use, and lint rules whose names are put together. */
const NOT_IN_SOURCE = /^(PRIVATE_KEY_PATH|RECORD_DECISIONS|any_open|missing-(overview|design|strategy))$/;

/** Without the demo's examples and the blocks of code. */
const withoutCode = (page: string) => page.replace(/<!-- demo: [^]*?<!-- end -->|```[^]*?```/g, "");

/** Every other table counts as prose, so that none can hide any. */
const REFERENCE_TABLE = /^\| (Command|Key|Language) \|.*(\n\|.*)*/gm;

it("the manual can be read in an evening", () => {
  const prose = ALL_PAGES.map((page) => withoutCode(read(page)).replace(REFERENCE_TABLE, "")).join("\n");
  expect(MANUAL.length).toBeLessThanOrEqual(13);
  expect(prose.split(/\s+/).filter((word) => /\w/.test(word)).length).toBeLessThanOrEqual(13_000);
});

describe("the docs match the code", () => {
  it("in the commands page, whose tables are generated", async () => {
    const cli = table(
      ["Command", "Effect"],
      Object.values(cliCommands).map(({ usage, summary }) => [code(usage, true), summary]),
    );
    const tables = [commandTable(Object.values(commands)), cli];
    const page = read("docs/commands.md").replace(/^\| Command \|.*(\n\|.*)*/gm, () => tables.shift()!);
    expect(tables).toEqual([]);
    await expect(page).toMatchFileSnapshot("../docs/commands.md");
  });

  it("in the diagrams of phases and statuses, which are drawn from the tables of transitions", async () => {
    const diagram = (transitions, open: readonly string[]) => {
      const arrows = Object.entries<any>(transitions).flatMap(([event, { from, to }]) => {
        const isFromAny = open.every((name) => from.includes(name));
        const sources = isFromAny ? ["any_open", ...from.filter((name) => !open.includes(name))] : from;
        return sources.map((source) => `  ${source} --> ${to === "previous" ? "any_open" : to}: ${event}`);
      });
      return ["```mermaid", "stateDiagram-v2", ...arrows, "```"].join("\n");
    };
    const diagrams = [diagram(PHASE_TRANSITIONS, OPEN_PHASES), diagram(TASK_TRANSITIONS, UNSETTLED)];
    const page = read("docs/architecture.md").replace(/```mermaid[^]*?```/g, () => diagrams.shift()!);
    expect(diagrams).toEqual([]);
    await expect(page).toMatchFileSnapshot("../docs/architecture.md");
  });

  it("in each command's usage, which its own grammar accepts", () => {
    for (const [name, { usage }] of Object.entries(commands)) {
      expect(parseComment(usage.replace(/ ?\[.*/, ""), [], { isUnderWay: true }).invocations).toMatchObject([{ name }]);
    }
  });

  it("in the config's keys and defaults", () => {
    const [keys] = /^\| Key \|.*(\n\|.*)*/m.exec(read("docs/configuration.md"))!;
    const rows = [...keys.matchAll(/^\| `([a-z_.]+)` \| (?:`(.*?)` )?\|/gm)];
    expect([...new Set(rows.map(([, key]) => key!.split(".")[0]!))].sort()).toEqual(
      Object.keys(configSchema.shape).sort(),
    );
    for (const [, key, shown] of rows.filter((row) => row[2]))
      expect(defaultConfig()).toHaveProperty(key!, parse(shown!));
  });

  it("in the models and their prices, whose table is generated", async () => {
    const rows = (["top", "strong", "everyday", "small"] as const).map((tier) => [
      tier,
      ...Object.values(VENDORS).map(({ models }) => {
        const { name, input, output } = models[tier];
        return `${code(name)} (${input}, ${output})`;
      }),
    ]);
    const prices = table(["Tier", ...Object.keys(VENDORS)], rows);
    const page = read("docs/configuration.md").replace(/^\| Tier \|.*(\n\|.*)*/m, () => prices);
    await expect(page).toMatchFileSnapshot("../docs/configuration.md");
  });

  it("in the Action's inputs", () => {
    for (const input of Object.keys(parse(read("action.yml")).inputs))
      expect(read("docs/install.md")).toContain(`| \`${input}\` |`);
  });

  it("in their links, and the headings that those name", () => {
    const anchorsIn = (page) =>
      [...withoutCode(read(page)).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title!
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
    const broken = ALL_PAGES.flatMap((page) =>
      [...withoutCode(read(page)).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        const leadsThere = existsSync(join(projectRoot, target)) && (!anchor || anchorsIn(target).includes(anchor));
        return leadsThere ? [] : `${page}: ${link}`;
      }),
    );
    expect(broken).toEqual([]);
  });

  it("in the rules, keys, variables and source files that they name", () => {
    const files = ["src", "templates", "bench"].flatMap((folder) =>
      readdirSync(join(projectRoot, folder), { recursive: true, encoding: "utf8" })
        .filter((name) => /\.(ts|yml|md)$/.test(name))
        .map((name) => join(folder, name)),
    );
    const source = [...files, "action.yml"].map(read).join("\n");
    const spans = ALL_PAGES.flatMap((page) => withoutCode(read(page)).match(/(?<=`)[\w/.-]+(?=`)/g) ?? []);
    const names = spans.filter((span) => /^[a-z]\w*([-_]\w+)+$/i.test(span) && !NOT_IN_SOURCE.test(span));
    expect(names.filter((name) => !source.includes(name))).toEqual([]);
    const paths = spans.filter((span) => /\/.*\.ts$/.test(span));
    expect(paths.filter((path) => !["", "src"].some((folder) => existsSync(join(projectRoot, folder, path))))).toEqual(
      [],
    );
  });

  it("in saying that the pure folders reach no I/O", () => {
    const reached = new Set(
      ["documents", "importers", "interview", "engine", "views"].flatMap((folder) =>
        readdirSync(join(projectRoot, "src", folder), { recursive: true, encoding: "utf8" })
          .filter((name) => name.endsWith(".ts"))
          .map((name) => join("src", folder, name)),
      ),
    );
    const impure = [];
    for (const file of reached) {
      for (const [, target] of read(file).matchAll(/^import (?!type )[^;]*?from "(.*)";/gm)) {
        if (/^(node:(fs|child_process|https?|net|os)|@octokit|@actions|probot)/.test(target!))
          impure.push(`${file}: ${target}`);
        if (target!.endsWith(".ts")) reached.add(relative(projectRoot, resolve(projectRoot, dirname(file), target!)));
      }
    }
    expect(impure).toEqual([]);
  });
});
