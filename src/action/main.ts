import { readFileSync } from "node:fs";

/** Loading GitHub's toolkit takes longer than all else, so an event with nothing to do is sent away before that. */
async function hasNothingToDo({
  INPUT_STEP,
  GITHUB_EVENT_NAME,
  GITHUB_EVENT_PATH,
}: NodeJS.ProcessEnv): Promise<boolean> {
  if (INPUT_STEP !== "control" || !GITHUB_EVENT_NAME || !GITHUB_EVENT_PATH) return false;
  const { wakeFor } = await import("../engine/wake.ts");
  return wakeFor(GITHUB_EVENT_NAME, JSON.parse(readFileSync(GITHUB_EVENT_PATH, "utf8"))) === null;
}

if (await hasNothingToDo(process.env).catch(() => false)) console.log("This event does not concern Briefwright.");
else await (await import("./toolkit.ts")).runOnRunner();
