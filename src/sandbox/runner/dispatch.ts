import type { InputConfig } from "@actions/workflow-parser/model/workflow-template";
import { eventPayload } from "../activity/events.ts";
import { ApiError } from "../errors.ts";
import type { Credential, Run } from "../records.ts";
import type { World } from "../world.ts";
import { startRun, type WorkflowFile } from "./run.ts";
import { refSource, workflowFilesAt } from "./triggers.ts";

const MAX_INPUTS = 25;
const MAX_INPUT_CHARACTERS = 65_535;

function completeInputs(declared: Record<string, InputConfig>, given: Record<string, string>): Record<string, unknown> {
  const names = Object.keys(given);
  if (names.length > MAX_INPUTS || JSON.stringify(given).length > MAX_INPUT_CHARACTERS)
    throw new ApiError(422, "inputs are too large.");
  const unexpected = names.filter((name) => !Object.hasOwn(declared, name));
  if (unexpected.length > 0) throw new ApiError(422, `Unexpected inputs provided: ${JSON.stringify(unexpected)}`);
  const values = Object.entries(declared).map(([name, input]) => {
    const value = given[name] ?? input.default;
    if (value === undefined && input.required) throw new ApiError(422, `Required input '${name}' not provided`);
    return [name, String(input.type) === "boolean" ? String(value) === "true" : (value ?? "")];
  });
  return Object.fromEntries(values);
}

/** The file must be on the default branch, but the run takes it from `ref`. */
export function dispatchWorkflow(
  world: World,
  by: Credential,
  { id, path }: WorkflowFile,
  ref: string,
  given: Record<string, string>,
): Run {
  if (world.disabledWorkflows.has(path))
    throw new ApiError(422, "Cannot trigger a 'workflow_dispatch' on a disabled workflow");
  const source = refSource(world, ref) ?? refSource(world, `refs/heads/${ref}`) ?? refSource(world, `refs/tags/${ref}`);
  if (!source) throw new ApiError(422, `No ref found for: ${ref}`);
  const file = workflowFilesAt(world, source.sha).find((candidate) => candidate.id === id);
  if (file?.workflow instanceof Error) throw new ApiError(422, file.workflow.message);
  const declaration = file?.workflow.events.workflow_dispatch;
  if (!file || !declaration) throw new ApiError(422, "Workflow does not have 'workflow_dispatch' trigger");
  const inputs = completeInputs(declaration.inputs ?? {}, given);
  const asText = Object.fromEntries(Object.entries(inputs).map(([name, value]) => [name, String(value)]));
  const payload = eventPayload(world, by, { inputs: asText, ref: source.ref, workflow: path });
  return startRun(world, file, { ...source, event: "workflow_dispatch", payload, by, inputs });
}
