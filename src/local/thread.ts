import { join } from "node:path";
import * as z from "zod";
import { UnreadableState } from "../host/host.ts";
import type { Project } from "./project.ts";
import { numbersIn, Versions } from "./versions.ts";

const FILE = "thread.json";

/** A branch that waits to be merged. People are shown the branch, and `number` is only the engine's key to it. */
const pullSchema = z.object({
  number: z.number(),
  branch: z.string(),
  title: z.string(),
  state: z.enum(["open", "merged", "closed"]),
  draft: z.boolean(),
  /** What was merged. The branch is deleted afterwards. */
  merged: z.string().optional(),
});

/** What an issue and its pull requests are on GitHub. */
const threadSchema = z.object({
  format: z.literal(1),
  title: z.string(),
  body: z.string(),
  /** The branch that the feature started from, which stands in for the default branch. Null for a detached HEAD. */
  base: z.object({ branch: z.string().nullable(), commit: z.string() }),
  /** The id of the effect that filed it, or the folder that its documents came from. */
  origin: z.string().nullable().default(null),
  /** Of the documents as they were last taken from a folder. */
  adopted: z.string().nullable().default(null),
  noCommit: z.boolean().default(false),
  /** A comment's id is its place here, from 1. The engine's have the id of their effect. */
  comments: z.array(z.object({ body: z.string(), effect: z.string().optional() })).default([]),
  /** How many of them a terminal has shown. */
  shown: z.number().default(0),
  pulls: z.array(pullSchema).default([]),
  /** The one process that works on the feature. */
  driver: z.object({ pid: z.number(), birth: z.string() }).nullable().default(null),
});

export type Pull = z.infer<typeof pullSchema>;
export type Thread = z.infer<typeof threadSchema>;
export type NewThread = Omit<z.input<typeof threadSchema>, "format">;

export function threadNumbers({ home }: Project): number[] {
  return numbersIn(join(home, "threads")).filter((issue) => new Versions(join(home, "threads", `${issue}`)).latest());
}

export class ThreadStore {
  private readonly versions: Versions;

  constructor({ home }: Project, issue: number) {
    this.versions = new Versions(join(home, "threads", String(issue)));
  }

  version(): number {
    return this.versions.latest();
  }

  read(version = this.version()): Thread {
    try {
      return threadSchema.parse(JSON.parse(this.versions.read(version, FILE) ?? ""));
    } catch {
      throw new UnreadableState(
        `${this.versions.pathOf(version, FILE)} is damaged, or from a newer Briefwright. The folders beside it hold earlier versions to restore.`,
      );
    }
  }

  /** False when the number is taken. */
  create(thread: NewThread): boolean {
    return this.versions.write(0, { [FILE]: JSON.stringify(threadSchema.parse({ ...thread, format: 1 })) });
  }

  /** `edit` changes the thread in place, and is called again when another process wrote first. */
  change<T>(edit: (thread: Thread) => T): T {
    for (;;) {
      const version = this.version();
      const thread = this.read(version);
      const before = JSON.stringify(thread);
      const result = edit(thread);
      const after = JSON.stringify(thread);
      if (after === before || this.versions.write(version, { [FILE]: after })) return result;
    }
  }
}
