import { documentPath, featureName } from "../../documents/paths.ts";
import { startInterview } from "../../interview/state.ts";
import { plain } from "../../text/escape.ts";
import { adoptedDocuments } from "../adoption.ts";
import type { EffectOf, ReadImport, ResultOf } from "../effects.ts";
import { BACKLOG_LABEL, priorityLabel } from "../labels.ts";
import { backlogItemId } from "../names.ts";
import { moveFeature, update } from "../transitions.ts";
import { askForMending } from "../trial.ts";
import { commit, record, say, type Turn } from "../turn.ts";

/** GitHub allows 80 new things a minute. */
const MOST_ISSUES = 50;

type Order = EffectOf<"read-import">;

function fileBacklog(turn: Turn, { path, dryRun }: Order, { imported, filed }: ReadImport): void {
  const fresh = imported.backlog.filter(({ key }) => !filed.includes(backlogItemId(key)));
  const batch = fresh.slice(0, MOST_ISSUES);
  for (const { key, title, body, priority } of dryRun ? [] : batch) {
    turn.effects.push({
      type: "create-issue",
      id: backlogItemId(key),
      title: plain(title),
      body: { kind: "imported-issue", text: body, path },
      labels: [BACKLOG_LABEL, priorityLabel(priority === "high" || priority === "low" ? priority : "medium")],
      isPart: false,
    });
  }
  const counts = { known: imported.backlog.length - fresh.length, left: fresh.length - batch.length };
  say(turn, {
    kind: "backlog-imported",
    titles: batch.map(({ title }) => title),
    ...counts,
    dryRun,
    warnings: imported.warnings,
  });
}

function adopt(turn: Turn, { path, by }: Order, { imported, repository }: ReadImport): void {
  const { state, facts } = turn;
  const { title = state.title, body = "" } = facts.issue ?? {};
  if (state.phase === "idle") update(state, { title, feature: featureName(state.issue, title) });
  const interview = state.interview ?? startInterview({ mode: state.mode, title, body, request: "", thread: [] });
  const kept = facts.branch?.brief?.text;
  const { issue, priority } = state;
  const destination = { interview, repository, issue, priority, keptBrief: kept, template: facts.templates.brief };
  const { brief: briefText, plan: planText, needsPlanner } = adoptedDocuments(imported, destination);
  moveFeature(state, "commit documents");
  update(state, { interview: null, replies: {}, consult: null, proposal: null, concerns: [] });
  update(state, { planRequest: null, imported: [] });
  if (needsPlanner) askForMending(state, planText ?? "");
  state.reshow = planText !== null;
  record(turn, { kind: "decision", by, text: `Imported ${path} (${imported.format}).` });
  const files = [
    ...(kept ? [] : [{ path: documentPath(state.feature, "brief"), text: briefText, keepExisting: true }]),
    ...(planText ? [{ path: documentPath(state.feature, "plan"), text: planText }] : []),
  ];
  commit(turn, { purpose: "import", message: `Import ${plain(path, 60)}`, files });
  const afterPlan = needsPlanner ? "filling" : "approval";
  const next = imported.request ? "planning" : planText ? afterPlan : "briefed";
  const replacedPlan = planText !== null && Boolean(facts.branch?.plan);
  say(turn, { kind: "imported", path, imported, next, keptBrief: Boolean(kept), replacedPlan });
}

export function afterReadingImport(turn: Turn, order: Order, result: ResultOf<"read-import">): void {
  if ("failure" in result) return say(turn, { kind: "import-failed", path: order.path, reasons: result.failure });
  const { plan, brief, backlog } = result.imported;
  if (backlog.length > 0 && !brief) fileBacklog(turn, order, result);
  else if (order.dryRun || !(plan || brief))
    say(turn, { kind: "imported", path: order.path, imported: result.imported, next: "unchanged", keptBrief: false });
  else adopt(turn, order, result);
}
