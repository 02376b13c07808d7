// Measures how well `briefwright score` ranks vague issues above clear ones. Run `npm run build` first.
// Usage: node scripts/score-auc.mjs [ISSUES.jsonl]
// Each row has `id` (PROJECT__anything), `title_and_body` and `underspecified` (0 is clear).
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const source = process.argv[2] ?? join(root, "../shared/data/clarity/issues.jsonl");
if (!existsSync(source)) {
  console.error(`There is no ${source}. Name a file of labelled issues.`);
  process.exit(2);
}

function scoreAll(texts) {
  const folder = mkdtempSync(join(tmpdir(), "briefwright-auc-"));
  try {
    const files = texts.map((_, index) => join(folder, `${index}.md`));
    for (const [index, file] of files.entries()) writeFileSync(file, texts[index]);
    const args = [join(root, "dist/cli/main.js"), "score", "--json", ...files];
    return JSON.parse(execFileSync(process.execPath, args, { maxBuffer: 2 ** 28 }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The share of (vague, clear) pairs inside each group in which the vague issue scores higher. A tie counts half. */
function auc(groups, key) {
  const pairs = groups.flatMap((rows) =>
    rows
      .filter((row) => row.isVague)
      .flatMap((vague) => rows.filter((row) => !row.isVague).map((clear) => Math.sign(vague[key] - clear[key]))),
  );
  return (pairs.reduce((sum, sign) => sum + (sign + 1) / 2, 0) / pairs.length).toFixed(3);
}

const issues = readFileSync(source, "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));
const rows = scoreAll(issues.map((issue) => issue.title_and_body)).map(({ ambiguity }, index) => ({
  project: issues[index].id.split("__")[0],
  isVague: issues[index].underspecified > 0,
  ambiguity,
  shortness: -issues[index].title_and_body.length,
}));
const projects = [...new Set(rows.map((row) => row.project))].sort();
const inProject = (project) => rows.filter((row) => row.project === project);
const lines = [
  ["all", [rows]],
  ["within projects", projects.map(inProject)],
  ...projects.map((project) => [project, [inProject(project)]]),
];
console.log(`${"".padEnd(18)}issues  score  length alone`);
for (const [name, groups] of lines) {
  const count = String(groups.flat().length).padStart(6);
  console.log(`${name.padEnd(18)}${count}  ${auc(groups, "ambiguity")}  ${auc(groups, "shortness")}`);
}
