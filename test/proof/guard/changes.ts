import type { ChangedFile } from "../../../src/change/change.ts";
import { taskSchema } from "../../../src/documents/plan.ts";
import { guard } from "../../../src/proof/guard/guard.ts";

export function file(path: string, before: string | null, after: string | null, mode = "100644"): ChangedFile {
  const bytes = (text: string | null) => (text === null ? null : Buffer.from(text));
  return { path, mode: mode as ChangedFile["mode"], before: bytes(before), after: bytes(after) };
}

export const added = (path: string, text: string) => file(path, null, text);

/** Gives edits of one file. Each pair is a piece of its text and what takes its place; "" is the end of the file. */
export function editor(path: string, text: string) {
  const apply = (pairs: string[]) => {
    let result = text;
    for (let index = 0; index < pairs.length; index += 2) {
      const [from = "", to = ""] = pairs.slice(index);
      if (!result.includes(from)) throw new Error(`${path} does not contain ${from}`);
      result = from === "" ? result + to : result.replace(from, () => to.replaceAll("§", from));
    }
    return result;
  };
  return Object.assign((...pairs: string[]) => file(path, text, apply(pairs)), {
    text,
    deleted: file(path, text, null),
    to: (after: string) => file(path, text, after),
    moved: (target: string, ...pairs: string[]) => [file(path, text, null), added(target, apply(pairs))],
  });
}

export const taskWith = (settings = {}) => taskSchema.parse({ id: "T1", title: "A task", files: ["**"], ...settings });

export type Files = ChangedFile | ChangedFile[];

export function judge(files: Files, settings = {}, commands = ["npm test"]) {
  return guard({ files: [files].flat(), task: taskWith(settings), commands });
}

export async function blockers(...input: Parameters<typeof judge>) {
  return (await judge(...input)).findings.filter(({ severity }) => severity === "error");
}
