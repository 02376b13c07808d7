import { expect, it } from "vitest";
import { taskSchema } from "../../src/documents/plan.ts";
import type { Outcome } from "../../src/proof/run/outcome.ts";
import { faultsOf } from "../../src/proof/try-commands.ts";

const FIRST = { id: "T1", title: "", files: ["package.json", "lib/old.js", "test/a.test.js"], verify: ["npm test"] };

it.each<[string, number, string[], boolean]>([
  ["npm run build", 0, ["src/b.js", "test/b.test.js"], false],
  ["npx tsc --noEmit && npm run lint", 0, ["src/b.ts"], false],
  ["npm run build", 127, ["src/b.js"], false],
  ["npm test", 1, ["**/b.js"], false],
  ["npm test", 0, ["src/b.js", "test/b.test.js"], true],
  ["grep -q done src/b.js", 2, ["src/b.js"], true],
  ["! grep -rq legacy lib", 0, ["lib/old.js"], true],
  ["npx tsc --noEmit", 1, ["src/b.ts"], true],
])("in a later task, %j that exits %i today with the files %j can go red: %s", (command, exitCode, files, canGoRed) => {
  const tasks = [FIRST, { id: "T2", title: "", depends_on: ["T1"], files, verify: [command] }].map((task) =>
    taskSchema.parse(task),
  );
  const outcome = {
    command,
    exitCode,
    ending: "exited",
    output: "",
    rewritten: [],
    runners: [],
    results: null,
  } as unknown as Outcome;
  expect(faultsOf(tasks[1]!, [outcome], tasks).map(({ rule }) => rule)).toEqual(canGoRed ? [] : ["verify-cannot-fail"]);
});
