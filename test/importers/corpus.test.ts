import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { lintPlan } from "../../src/documents/lint/plan.ts";
import { readBrief } from "../../src/documents/read-brief.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { writeBrief } from "../../src/documents/write-brief.ts";
import { writePlan } from "../../src/documents/write-plan.ts";
import { importSources } from "../../src/importers/import.ts";
import { previewFindings } from "../../src/local/preview.ts";
import { decodeText } from "../../src/text/decode.ts";
import { errorsIn } from "../../src/text/finding.ts";
import { sharedDir } from "../support/shared.ts";
import { adopted } from "./support.ts";

// The importers were written with these public files at hand, so passing is no measure of unseen files. The figure in
// docs/measurements.md is from 83 further plans, sampled by path: the readers were tuned on 45, and the other 38,
// from other repositories, were read once. Files and commands were not labelled, and no plan was built. ultraplan's
// reader follows a second-hand description.

const folder = join(sharedDir, "data/plans");
const hasCorpus = existsSync(join(folder, "expected.json"));
const entries = hasCorpus ? JSON.parse(readFileSync(join(folder, "expected.json"), "utf8")) : [];

describe.skipIf(!hasCorpus)("real files from other repositories (skipped without ../shared)", () => {
  it.each<any>(entries)("$path", ({ path, format, tasks, done, checkpoints, depends_on, criteria }) => {
    const text = decodeText(readFileSync(join(folder, path))).value!;
    // Under a name that says nothing, so that only the content tells the format. One overview is plain prose.
    const name = path.endsWith("/PLAN.md") ? path : "file.md";
    const imported = importSources(name, [{ path: name, text }]);
    const { steps, plan, brief } = imported;

    expect(imported.format).toBe(format);
    if (tasks === 0) expect(steps.length).toBeGreaterThan(0);
    else expect(steps).toHaveLength(tasks ?? 0);
    if (done !== null) expect(steps.filter((step) => step.done)).toHaveLength(done);
    if (checkpoints !== null) expect(steps.filter(({ kind }) => kind !== "auto")).toHaveLength(checkpoints);
    if (criteria) expect(brief!.criteria).toHaveLength(criteria);
    if (depends_on) {
      const missing = imported.warnings.filter(({ rule }) => rule === "unknown-dependency");
      expect(missing.map(({ message }) => message.split('"')[1])).toEqual(depends_on);
    }
    expect(imported.tasks.flatMap((task) => task.steps)).toEqual(steps.map(({ id }) => id));
    if (plan) expect(readPlan(writePlan(plan)).value).toEqual(plan);
    if (brief) expect(readBrief(writeBrief(brief)).value).toEqual(brief);
    if (!plan && (steps.length > 0 || !brief)) return;

    // What `import --out` writes, and what `run --dry-run` would exit with 1 for.
    const documents = adopted(imported);
    expect(errorsIn(previewFindings("", documents.brief, documents.plan))).toEqual([]);
    if (documents.plan)
      expect(documents.needsPlanner).toBe(errorsIn(lintPlan(documents.plan, documents.brief)).length > 0);
  });
});
