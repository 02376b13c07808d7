import * as z from "zod";
import { type Change, changeSchema } from "./change.ts";

export const MOST_ACCEPTANCE_TESTS = 30;
export const MOST_ACCEPTANCE_FILES = 30;
/** They are kept in the feature's state, which every waking reads. */
export const MOST_ACCEPTANCE_BYTES = 60_000;

function isSmallAndPlain({ files }: Change): boolean {
  const bytes = files.reduce((sum, { content }) => sum + Buffer.byteLength(content ?? "", "base64"), 0);
  const isPlain = files.every(({ mode, content }) => mode.startsWith("100") && content !== null);
  return isPlain && files.length <= MOST_ACCEPTANCE_FILES && bytes <= MOST_ACCEPTANCE_BYTES;
}

const frozenTestSchema = z.object({
  /** The task's id and a number, such as `T1.2`. */
  id: z.string().max(200),
  criterion: z.string().max(100),
  command: z.string().max(2000),
  /** Tests that the command runs and that passed at the base, which are evidence of nothing. */
  passedAtBase: z.array(z.string().max(500)).max(200),
  isOverruled: z.boolean().default(false),
});

/** What the examiner left for one task. It is kept even when it holds no test, so that it is paid for once. */
export const acceptanceSchema = z.object({
  /** The task's digest at the time. An amended task is examined again. */
  basis: z.string().max(100),
  change: changeSchema.refine(isSmallAndPlain),
  tests: z.array(frozenTestSchema).max(MOST_ACCEPTANCE_TESTS),
  /** What was not frozen, and why. */
  note: z.string().max(1000),
});

export type FrozenTest = z.infer<typeof frozenTestSchema>;
export type Acceptance = z.infer<typeof acceptanceSchema>;

/** What these rules read of a task's state. */
export interface ExaminedTask {
  id: string;
  digest: string | null;
  depends_on: string[];
  acceptance?: Acceptance;
}

export function currentAcceptance({ acceptance, digest }: ExaminedTask): Acceptance | undefined {
  return acceptance?.basis === digest ? acceptance : undefined;
}

/** The tests that a task has to pass: its own, or for a fix that the engine added, those of the tasks that it mends. */
export function acceptanceFor(tasks: ExaminedTask[], task: ExaminedTask): Acceptance[] {
  const owners = task.digest === null ? tasks.filter(({ id }) => task.depends_on.includes(id)) : [task];
  return owners.flatMap((owner) => currentAcceptance(owner) ?? []);
}

export function inForce({ tests }: Acceptance): FrozenTest[] {
  return tests.filter(({ isOverruled }) => !isOverruled);
}

/** How a failure report names a test. */
export function failureOf({ id, criterion }: FrozenTest): string {
  return `Acceptance test ${id}, for ${criterion}, fails`;
}

export function failingIn(report: string, suites: Acceptance[]): FrozenTest[] {
  return suites.flatMap(inForce).filter((test) => report.includes(failureOf(test)));
}

/** The files that a test's command names, or failing that all of the examiner's. For people only. */
export function sourcesOf(test: FrozenTest, suites: Acceptance[]): { path: string; text: string }[] {
  const files = suites.find(({ tests }) => tests.includes(test))?.change.files ?? [];
  const named = files.filter(({ path }) => test.command.includes(path));
  return (named.length > 0 ? named : files).map(({ path, content }) => ({
    path,
    text: Buffer.from(content ?? "", "base64").toString(),
  }));
}
