import { ApiError } from "../../../src/sandbox/errors.ts";
import { runJson } from "../../../src/sandbox/json/runs.ts";
import { makeRoom } from "../../../src/sandbox/runner/concurrency.ts";
import { cancelGraceMs } from "../../../src/sandbox/runner/step-process.ts";
import { startWorkflows, workflowFileNamed } from "../../../src/sandbox/runner/triggers.ts";
import { deliver, isDelivered } from "../../../src/sandbox/webhooks.ts";
import type { World } from "../../../src/sandbox/world.ts";
import { withFields, wrapRoutes } from "./routes.ts";
import type { Settings } from "./settings.ts";

const NAME_DELAY_MS = 5000;

export function varyWebhooks(world: World, settings: Settings) {
  isDelivered.wrap(world, (usual, _, event, by) => {
    const isHeard =
      by.kind === "job" ? settings.appHearsJobTokens : by.kind === "user" || settings.appHearsItsOwnWrites;
    return usual(world, event, by) && (isHeard || event === "workflow_run");
  });

  deliver.wrap(world, (usual, _, webhook, event) => {
    const id = settings.deliveryIdsAreHugeNumbers ? String(2n ** 62n + BigInt(world.deliveries.length)) : event.id;
    usual(world, webhook, { ...event, id });
    if (settings.deliveriesComeTwice) usual(world, webhook, { ...event, id });
  });
}

export function varyActions(world: World, settings: Settings) {
  startWorkflows.wrap(world, (usual, _, event, payload, by) => {
    const isPress = event === "check_run" && ["rerequested", "requested_action"].includes(payload.action as string);
    if (settings.workflowsAreDisabled) return;
    if (isPress && !settings.buttonsReachWorkflows) return;
    if (event === "issues" && !settings.issueEventsStartWorkflows) return;
    // Only what a job's token does is ignored, so the event comes as if from another kind of token.
    const wakesAnyway = event === "workflow_run" && by.kind === "job" && settings.runsOfJobTokensWakeWorkflows;
    usual(world, event, payload, wakesAnyway ? { ...by, kind: "installation" } : by);
  });

  runJson.wrap(world, (usual, seen, run) => {
    const isNew = run.status !== "completed" && Date.now() - Date.parse(run.createdAt) < NAME_DELAY_MS;
    const name = settings.runNamesComeLate && isNew ? run.workflow.name : run.title;
    return { ...usual(seen, run), name, display_title: settings.runNameFillsDisplayTitle ? name : run.workflow.name };
  });

  makeRoom.wrap(world, (usual, _, name, cancelRunning, newcomer) => {
    const waiting = world.concurrencyGroups.get(name)!.slice(1);
    const hasPending = waiting.some(({ stop }) => !stop.signal.aborted);
    if (hasPending && !cancelRunning && !settings.concurrencyKeepsEventOrder) newcomer.abort();
    else usual(world, name, cancelRunning, newcomer);
  });

  cancelGraceMs.wrap(world, (usual) => settings.cancelGraceMs ?? usual(world));

  wrapRoutes(world, {
    "GET ~/actions/workflows/{workflow_id}": (_, usual) =>
      settings.workflowsAreDisabled ? withFields(usual(), { state: "disabled_manually" }) : usual(),

    "POST ~/actions/workflows/{workflow_id}/dispatches"({ param }, usual) {
      try {
        workflowFileNamed(world, param("workflow_id"));
      } catch (error) {
        throw settings.missingWorkflowIs404 ? error : new ApiError(422, "Not Found");
      }
      if (!settings.workflowsAreDisabled) return usual();
      throw new ApiError(settings.disabledWorkflowIs422 ? 422 : 403, "The workflow is disabled.");
    },
  });
}
