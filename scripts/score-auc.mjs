// Measures how well `briefwright score` ranks vague issues above clear ones. Run `npm run build` first.
// Usage: node scripts/score-auc.mjs [ISSUES.jsonl]
// Each row has `id` (PROJECT__anything), `title_and_body` and `underspecified` (0 is clear).
// Pairs across projects compare scores from different weights, which biases that figure down. The shipped weights
// were set with the result in view, though no program fitted them. Feature requests are checked only on the made-up,
// model-labelled issues in test/interview/requests.ts, which were used to develop the rules.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const cli = join(root, "dist/cli/main.js");
const source = process.argv[2] ?? join(root, "../shared/data/clarity/issues.jsonl");
const PASSES_AT = 0.25;
const SHUFFLES = 200;
const RAISE_AMBIGUITY = ["doubt", "elsewhere"];

for (const [path, advice] of [
  [source, "Name a file of labelled issues."],
  [cli, "Run `npm run build` first."],
]) {
  if (existsSync(path)) continue;
  console.error(`There is no ${path}. ${advice}`);
  process.exit(2);
}

function scoreAll(texts) {
  const folder = mkdtempSync(join(tmpdir(), "briefwright-auc-"));
  try {
    const files = texts.map((_, index) => join(folder, `${index}.md`));
    for (const [index, file] of files.entries()) writeFileSync(file, texts[index]);
    return JSON.parse(execFileSync(process.execPath, [cli, "score", "--json", ...files], { maxBuffer: 2 ** 28 }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const mean = (numbers) => sum(numbers) / numbers.length;

/** The share of (vague, clear) pairs inside each group in which the vague issue scores higher. A tie counts half. */
function auc(groups, key) {
  const signs = groups.flatMap((rows) => {
    const clear = rows.filter((row) => !row.isVague);
    return rows.filter((row) => row.isVague).flatMap((vague) => clear.map((row) => Math.sign(vague[key] - row[key])));
  });
  return (mean(signs) + 1) / 2;
}

/** Hanley and McNeil's approximation. */
function standardError(area, vague, clear) {
  const spread =
    (vague - 1) * (area / (2 - area) - area ** 2) + (clear - 1) * ((2 * area ** 2) / (1 + area) - area ** 2);
  return Math.sqrt((area * (1 - area) + spread) / (vague * clear));
}

/** Weighs each signal by how far it parts vague from clear issues in `rows`. The method has no setting to tune. */
function fitWeights(rows) {
  return Object.keys(rows[0].signals).map((name) => {
    const values = (isVague) => rows.filter((row) => row.isVague === isVague).map((row) => row.signals[name]);
    const centre = mean(rows.map((row) => row.signals[name]));
    const variance = mean(rows.map((row) => (row.signals[name] - centre) ** 2));
    return { name, centre, weight: variance === 0 ? 0 : (mean(values(true)) - mean(values(false))) / variance };
  });
}

const issues = readFileSync(source, "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));
const scored = scoreAll(issues.map((issue) => issue.title_and_body)).map(({ ambiguity, signals }, index) => ({
  project: issues[index].id.split("__")[0],
  isVague: issues[index].underspecified > 0,
  ambiguity,
  signals,
  unweighted: sum(Object.entries(signals).map(([name, value]) => (RAISE_AMBIGUITY.includes(name) ? value : -value))),
  shortness: -issues[index].title_and_body.length,
}));
const projects = [...new Set(scored.map((row) => row.project))].sort((first, second) => first.localeCompare(second));
const inProject = (all, project) => all.filter((row) => row.project === project);
const byProject = (all) => projects.map((project) => inProject(all, project));

/** Scores each project with weights from the other projects. */
function holdOut(all) {
  if (projects.length === 1) return all;
  return projects.flatMap((project) => {
    const weights = fitWeights(all.filter((row) => row.project !== project));
    const score = ({ signals }) => sum(weights.map(({ name, centre, weight }) => weight * (signals[name] - centre)));
    return inProject(all, project).map((row) => ({ ...row, heldOut: score(row) }));
  });
}

/** The same method on labels that are dealt anew within each project. An unbiased figure then averages 0.5. */
function shuffledControl(all) {
  const rank = (round, index) => createHash("sha1").update(`${round} ${index}`).digest().readUInt32BE();
  const areas = Array.from({ length: SHUFFLES }, (_, round) => {
    const dealt = projects.flatMap((project) => {
      const own = inProject(all, project);
      const order = own.map(({ isVague }, index) => ({ isVague, at: rank(round, `${project} ${index}`) }));
      order.sort((first, second) => first.at - second.at);
      return own.map((row, index) => ({ ...row, isVague: order[index].isVague }));
    });
    const held = holdOut(dealt);
    return [auc([held], "heldOut"), auc(byProject(held), "heldOut")];
  });
  return [0, 1].map((column) => mean(areas.map((pair) => pair[column])).toFixed(3));
}

const rows = holdOut(scored);
const lines = [
  ["all", [rows]],
  ["within projects", byProject(rows)],
  ...projects.map((project) => [project, [inProject(rows, project)]]),
];
const print = (name, cells) => console.log(name.padEnd(18) + cells.map((cell) => cell.padStart(18)).join(""));
print("", ["issues", "score", "project held out", "equal weights", "length alone"]);
for (const [name, groups] of lines) {
  const areas = ["ambiguity", "heldOut", "unweighted", "shortness"].map((key) => auc(groups, key).toFixed(3));
  print(name, [String(groups.flat().length), ...areas]);
}
const [vague, clear] = [true, false].map((isVague) => rows.filter((row) => row.isVague === isVague));
const passing = (group) => `${group.filter((row) => row.ambiguity <= PASSES_AT).length} of ${group.length}`;
const error = standardError(auc([rows], "ambiguity"), vague.length, clear.length);
console.log(`\nStandard error of the first figure: ${error.toFixed(3)}.`);
console.log(`At ambiguity ≤ ${PASSES_AT}, ${passing(clear)} clear and ${passing(vague)} vague issues pass.`);
const [pooled, within] = shuffledControl(scored);
console.log(`With shuffled labels, "project held out" averages ${pooled} over all and ${within} within projects.`);
