import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, it } from "vitest";
import { projectRoot } from "./support/cli.ts";

const sources = readdirSync(join(projectRoot, "src"), { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => ({ path, text: readFileSync(join(projectRoot, "src", path), "utf8") }));

/** By folder. Imports of types and imports made at run time count too. */
const imports = new Map<string, Set<string>>();
for (const { path, text } of sources) {
  const [folder] = path.split("/");
  const targets = [...text.matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)].map(
    ([, target]) => posix.join(posix.dirname(path), target!).split("/")[0]!,
  );
  imports.set(folder!, new Set([...(imports.get(folder!) ?? []), ...targets.filter((other) => other !== folder)]));
}

function reachedFrom(folder: string) {
  const reached = new Set(imports.get(folder));
  for (const next of reached) for (const further of imports.get(next) ?? []) reached.add(further);
  return reached;
}

it("no folders import each other in a circle", () => {
  expect(reachedFrom("cli")).toContain("engine");
  expect([...imports.keys()].filter((folder) => reachedFrom(folder).has(folder))).toEqual([]);
});

const LEAVES = ["text", "shell", "change", "catalog"];
const PURE = [...LEAVES, "documents", "importers", "interview", "engine", "views"];

it("the leaf folders import only text, and the engine no view", () => {
  expect(LEAVES.flatMap((leaf) => [...reachedFrom(leaf)].filter((to) => to !== "text"))).toEqual([]);
  expect(reachedFrom("engine")).not.toContain("views");
});

it.each(PURE)("%s imports no folder with effects, and has none itself", (folder) => {
  expect([...imports.get(folder)!].filter((to) => !PURE.includes(to))).toEqual([]);
  const effect = /"node:(?!crypto")|\bprocess\.\w|\bconsole\.\w+\(|\bfetch\(|Date\.now\(|Math\.random\(/;
  const impure = sources.filter(({ path, text }) => path.startsWith(`${folder}/`) && effect.test(text));
  expect(impure.map(({ path }) => path)).toEqual([]);
});

it("the engine sets fields only in ways that the compiler checks", () => {
  const unchecked = sources.filter(({ path, text }) => path.startsWith("engine/") && text.includes("Object.assign("));
  expect(unchecked.map(({ path }) => path)).toEqual(["engine/transitions.ts"]);
});

const filesWith = (pattern: RegExp) => sources.filter(({ text }) => pattern.test(text)).map(({ path }) => path);

it("Markdown, front matter and the task's prompt each have one way in", () => {
  // The sandbox's page stands in for GitHub's own renderer.
  expect(filesWith(/new MarkdownIt\(/).sort()).toEqual(["sandbox/page/markdown.ts", "text/markdown/parser.ts"]);
  expect(filesWith(/from "gray-matter"/)).toEqual(["text/front-matter.ts"]);
  expect(filesWith(/\btaskPromptValues\(/).sort()).toEqual(["documents/task-prompt.ts", "jobs/task-prompt.ts"]);
});

it("nothing is declared under a name that only its author would understand", () => {
  const names = "scene|production|showing|trial|bench|standing|starved|pushedOver|toothless";
  const declared = new RegExp(`\\b(class|interface|type|function|const|let) (${names})\\b`, "i");
  const files = ["src", "test", "bench"].flatMap((folder) =>
    readdirSync(join(projectRoot, folder), { recursive: true, encoding: "utf8" }).map((path) => join(folder, path)),
  );
  const code = files.filter((path) => path.endsWith(".ts") && !path.includes("fixtures"));
  expect(code.filter((path) => declared.test(readFileSync(join(projectRoot, path), "utf8")))).toEqual([]);
});
