import picomatch from "picomatch";
import { parseDocument } from "yaml";
import * as z from "zod";

/** A workflow that a push would start. */
export interface PushWorkflow {
  file: string;
  /** Whether a dispatch does the same as the push would have done. */
  canDispatch: boolean;
}

const patterns = z.union([z.string().transform((one) => [one]), z.array(z.string())]).optional();
const pushSchema = z.looseObject({ branches: patterns, "branches-ignore": patterns });
const triggersSchema = z.preprocess(
  (on) =>
    typeof on === "string" || Array.isArray(on) ? Object.fromEntries([on].flat().map((name) => [name, null])) : on,
  z.object({ push: pushSchema.nullish(), workflow_dispatch: z.object({ inputs: z.unknown().optional() }).nullish() }),
);

/** With any of these, a workflow can act otherwise when it is started by hand, as by making a release. */
const READS_ITS_EVENT = /event_name|event_path|github\.event\.(head_commit|commits|before|after|pusher)/i;

/** The last pattern that matches decides, and one that starts with `!` excludes. */
export function isListed(list: string[], name: string): boolean {
  const last = list.findLast((pattern) => picomatch.isMatch(name, pattern.replace(/^!/, ""), { dot: true }));
  return last !== undefined && !last.startsWith("!");
}

function coversBranch(push: z.infer<typeof pushSchema>, branch: string): boolean {
  const { branches, "branches-ignore": ignored } = push;
  if (!branches && !ignored) return !("tags" in push || "tags-ignore" in push);
  return isListed(branches ?? ["**"], branch) && !isListed(ignored ?? [], branch);
}

function triggersIn(text: string): z.infer<typeof triggersSchema> | undefined {
  try {
    return z.object({ on: triggersSchema }).parse(parseDocument(text).toJS()).on;
  } catch {
    // GitHub would not run it either.
    return undefined;
  }
}

export function pushWorkflows(files: { name: string; text: string }[], branch: string): PushWorkflow[] {
  return files.flatMap(({ name, text }) => {
    const on = /\.ya?ml$/.test(name) ? triggersIn(text) : undefined;
    const push = on?.push ?? {};
    if (on?.push === undefined || !coversBranch(push, branch)) return [];
    const dependsOnPush = "paths" in push || "paths-ignore" in push || READS_ITS_EVENT.test(text);
    const takesPlainDispatch = on.workflow_dispatch !== undefined && !on.workflow_dispatch?.inputs;
    return { file: name, canDispatch: takesPlainDispatch && !dependsOnPush };
  });
}
