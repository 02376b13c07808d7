import type { Finding } from "../../documents/finding.ts";
import type { Task } from "../../documents/plan.ts";
import type { ChangedFile } from "../change.ts";
import { bareCode } from "../source/comments.ts";
import { error } from "../source/findings.ts";
import { addedLines, textOf } from "../source/lines.ts";
import { roleOf } from "../source/roles.ts";

/** What the added lines give away without being run. */
export function inspectChange(files: ChangedFile[], _task: Task): Finding[] {
  return files
    .filter(({ path }) => roleOf(path) === "source")
    .flatMap((file) => {
      const lines = bareCode(file.path, textOf(file.after)).split("\n");
      return [...addedLines(file)]
        .filter((line) => /\b(todo|unimplemented)!\(/.test(lines[line - 1] ?? ""))
        .map((line) => error("stub", file.path, line, "This is a stub. Implement it."));
    });
}
