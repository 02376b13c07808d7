import type { ChangedFile } from "../change/change.ts";
import type { FeatureReport, Review } from "../change/report.ts";
import type { Criterion } from "../documents/brief.ts";
import type { Task } from "../documents/plan.ts";
import { waiverOf } from "../documents/waiver.ts";
import { changedFiles } from "../system/git-change.ts";
import { describeFinding, errorsIn } from "../text/finding.ts";
import { fileMatcher } from "../text/globs.ts";
import { type AcceptanceCase, runAcceptance } from "./acceptance.ts";
import { type Candidate, mustBeGreen, runVerify, setupBlocker } from "./candidate.ts";
import { judgeChecks, namedChecks } from "./checks.ts";
import { judgeCriterion, type TaskResult } from "./criteria.ts";
import type { TaskCase } from "./judge-task.ts";
import { loadLanguages } from "./languages/table.ts";
import { mustHavesAt } from "./must-haves-at.ts";
import { namesOf, passedUnnamed } from "./results/results.ts";
import { existenceAt, placesCitedIn } from "./review.ts";
import { judgeConditions } from "./rtc/conditions.ts";
import { declaredTests } from "./run/declared.ts";
import { Workspace } from "./run/workspace.ts";
import { addedLines, textOf } from "./source/lines.ts";
import { roleOf } from "./source/roles.ts";
import { checkOf, NOTHING, type PartialResult, reportOf, together } from "./verdict.ts";

/** A task with what was learnt when it was proven. */
type MergedTask = Task & { redToGreen?: string[]; review?: Review };

export interface FeatureCase extends Omit<TaskCase, "task">, AcceptanceCase {
  tasks: MergedTask[];
  criteria: Pick<Criterion, "id">[];
  review: Review | null;
}

/** The tests that a task added, or failing those its first changed line. */
function placesIn(file: ChangedFile): TaskResult["evidence"] {
  const added = addedLines(file);
  const declared = roleOf(file.path) === "test" ? declaredTests(file.path, textOf(file.after)) : [];
  const tests = declared.filter(({ line }) => added.has(line));
  if (tests.length > 0)
    return tests.map(({ name, line }) => ({ file: file.path, line, note: `test: ${name}`, test: name }));
  return [...added].slice(0, 1).map((line) => ({ file: file.path, line, note: "changed" }));
}

export function placesBuilt(task: Task, files: ChangedFile[]): TaskResult["evidence"] {
  const isOwn = fileMatcher(task.files);
  return files.filter(({ path }) => isOwn(path)).flatMap(placesIn);
}

async function judgeMergedTask(
  candidate: Candidate,
  repo: string,
  task: MergedTask,
): Promise<TaskResult & PartialResult> {
  const mustHaves = await mustHavesAt(repo, candidate.head, task.must_haves);
  const outcomes = await runVerify(candidate, task);
  const green = await mustBeGreen(candidate, task, task.id, outcomes);
  const passing = new Set(outcomes.flatMap(({ results }) => (results ? namesOf(results, "passed") : [])));
  const allPass = green.findings.length === 0 && outcomes.some(({ results }) => passedUnnamed(results));
  const findings = [...green.findings, ...mustHaves.findings];
  const [first] = errorsIn(findings);
  return {
    task,
    fault: first ? describeFinding(first) : null,
    evidence: [...mustHaves.evidence, ...placesBuilt(task, candidate.files)],
    redToGreen: (task.redToGreen ?? []).filter((name) => allPass || passing.has(name)),
    review: task.review,
    findings: findings.map((finding) => ({ ...finding, message: `${task.id}: ${finding.message}` })),
    commands: green.commands,
  };
}

/** Judges the feature's head as a whole: tasks that were proven apart may not hold together. */
export async function judgeFeature(input: FeatureCase): Promise<FeatureReport> {
  const { repo, base, head, config, mode, review } = input;
  const tasks = input.tasks.filter(({ kind }) => kind === "auto");
  const files = await changedFiles(repo, base, head);
  return Workspace.use(input, async (workspace) => {
    await loadLanguages(files.map(({ path }) => path));
    const candidate = { workspace, repo: input.repo, base, head, files, waiver: waiverOf(...tasks) };
    const stopped = await setupBlocker(candidate);
    const taskResults: (TaskResult & PartialResult)[] = [];
    for (const task of tasks) {
      const unverified = { task, fault: "Setup failed.", evidence: [], redToGreen: [], ...NOTHING };
      taskResults.push(stopped ? unverified : await judgeMergedTask(candidate, repo, task));
    }
    const conditions = mode === "rtc" && !stopped ? await judgeConditions(candidate, config, "feature") : NOTHING;
    const checks = stopped
      ? await checkOf("checks", stopped, "")
      : await judgeChecks(candidate, namedChecks(config), conditions);
    const accepted = stopped ? [] : await runAcceptance(candidate, input);
    const shown = `The commands and must-haves of ${tasks.length === 1 ? "the task" : `all ${tasks.length} tasks`} hold.`;
    const report = reportOf([
      await checkOf("proof", stopped ?? together([...taskResults, ...accepted]), shown),
      checks,
    ]);

    const cited = [...taskResults.flatMap(({ evidence }) => evidence), ...placesCitedIn(review)];
    const exists = await existenceAt(repo, head, cited);
    const witnesses = { tasks: taskResults, accepted, review, expectsReview: config.review, exists };
    const criteria = input.criteria.map(({ id }) => judgeCriterion(id, witnesses));
    return {
      ...report,
      verdict: criteria.some(({ status }) => status === "fail" || status === "partial") ? "fail" : report.verdict,
      criteria,
      brokenTasks: taskResults.filter(({ fault }) => fault !== null).map(({ task }) => task.id),
    };
  });
}
