import * as z from "zod";

const texts = z.array(z.string()).default([]);

export const mustHavesSchema = z.strictObject({
  truths: texts,
  artifacts: z
    .array(
      z.strictObject({
        path: z.string(),
        min_lines: z.number().int().nonnegative().optional(),
        contains: texts,
        exports: texts,
      }),
    )
    .default([]),
  key_links: z.array(z.strictObject({ from: z.string(), to: z.string(), pattern: z.string().optional() })).default([]),
});

/** The YAML block under a task's heading. */
export const taskSettingsSchema = z.strictObject({
  kind: z.enum(["auto", "human-verify", "decision", "human-action"]).default("auto"),
  depends_on: texts,
  covers: texts,
  files: texts,
  verify: texts,
  proof: z.enum(["red-green", "green"]).default("red-green"),
  changes_tests: z.string().min(1).optional(),
  must_haves: mustHavesSchema.prefault({}),
  on_failure: z.enum(["retry", "escalate", "skip"]).default("retry"),
  size: z.number().nonnegative().optional(),
});

export const taskSchema = taskSettingsSchema.extend({
  id: z.string(),
  title: z.string(),
  instructions: z.string().default(""),
});

export type Task = z.infer<typeof taskSchema>;
export type MustHaves = z.infer<typeof mustHavesSchema>;

export interface Plan {
  issue: number | null;
  title: string;
  overview: string;
  design: string;
  strategy: string;
  tasks: Task[];
  /** Text that stands outside the sections above. */
  notes?: string;
}
