import * as z from "zod";

const entries = z.array(z.string().trim().min(1).max(300)).max(30);

/** What an agent says has to change in its task before correct work can pass. A person's yes applies it. */
export const amendmentSchema = z.object({
  /** Added to the task's files. */
  files: entries.default([]),
  proof: z.enum(["red-green", "green"]).nullish(),
  /** Which existing tests change, and why. */
  changes_tests: z.string().max(1000).nullish(),
});

export type Amendment = z.infer<typeof amendmentSchema>;

export function amendsAnything({ files, proof, changes_tests }: Amendment): boolean {
  return files.length > 0 || Boolean(proof) || Boolean(changes_tests);
}
