import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";

/** Changes a run's artifact just before the publisher lists it, as an agent that had the runner to itself might. */
export function tamper(talk, name, change) {
  const done = new Set();
  talk.sandbox.intercept(({ route }) => {
    const artifacts = talk.sandbox.runs.filter(({ title }) => title.includes("-task-")).flatMap((run) => run.artifacts);
    for (const artifact of route?.endsWith("/artifacts") ? artifacts : []) {
      if (artifact.name !== name || done.has(artifact)) continue;
      done.add(artifact);
      const result = JSON.parse(strFromU8(unzipSync(artifact.zip)["result.json"]!));
      change(result);
      artifact.zip = zipSync({ "result.json": strToU8(JSON.stringify(result)) });
    }
  });
}
