import type { Change } from "../change/change.ts";
import type { CheckResult } from "../change/report.ts";
import { type Config, checkCommands } from "../documents/config.ts";
import type { TaskState } from "../engine/state.ts";
import { asAllowed } from "../engine/tasks.ts";
import type { Reader } from "./reader.ts";

/** The publisher's own look at a change. It covers unfinished work too, which no verify job has seen. */
export async function guardAgain(
  reader: Reader,
  { base, files }: Change,
  task: TaskState,
  config: Config,
): Promise<CheckResult> {
  const { guard } = await import("../proof/guard/guard.ts");
  const before = await reader.files(files.map(({ path }) => ({ ref: base, path })));
  const changed = files.map(({ path, mode, content }, index) => ({
    path,
    mode,
    before: before[index] ?? null,
    after: content === null ? null : Buffer.from(content, "base64"),
  }));
  return guard({ files: changed, task: asAllowed(task, config), commands: [...task.verify, ...checkCommands(config)] });
}
