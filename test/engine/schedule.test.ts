import fc from "fast-check";
import { expect, it } from "vitest";
import { tasksToStart } from "../../src/engine/schedule.ts";
import { taskStateSchema } from "../../src/engine/state.ts";

const task = (id, more = {}) => taskStateSchema.parse({ id, title: id, files: [`${id}.js`], ...more });

it("starts the longest remaining chain first, and waits for no wave", () => {
  const tasks = [
    task("A"),
    task("B"),
    task("C", { depends_on: ["B"] }),
    task("D", { status: "done" }),
    task("E", { depends_on: ["D"] }),
  ];
  expect(tasksToStart(tasks, 1).map(({ id }) => id)).toEqual(["B"]);
  expect(tasksToStart(tasks, 9).map(({ id }) => id)).toEqual(["B", "A", "E"]);
});

it("finishes any plan within its slots, in order, and never with two tasks on one file", () => {
  const specs = fc.array(
    fc.record({
      after: fc.array(fc.nat(), { maxLength: 3 }),
      file: fc.constantFrom("a.js", "b.js", "lib/c.js", "lib/**", "d.js"),
    }),
    { minLength: 1, maxLength: 12 },
  );
  fc.assert(
    fc.property(specs, fc.integer({ min: 1, max: 4 }), fc.infiniteStream(fc.nat()), (drawn, slots, luck) => {
      const tasks = drawn.map(({ after, file }, index) =>
        task(`T${index}`, { files: [file], depends_on: index ? after.map((at) => `T${at % index}`) : [] }),
      );
      for (const _step of drawn) {
        for (const chosen of tasksToStart(tasks, slots)) {
          expect(tasks.filter(({ id, status }) => chosen.depends_on.includes(id) && status !== "done")).toEqual([]);
          chosen.status = "running";
        }
        const running = tasks.filter(({ status }) => status === "running");
        expect(new Set(running.map(({ files }) => files[0]!.slice(0, 3))).size).toBe(running.length);
        expect(running.length).toBeLessThanOrEqual(slots);
        running[luck.next().value % running.length]!.status = "done";
      }
      expect(tasks.every(({ status }) => status === "done")).toBe(true);
    }),
    { seed: 1, numRuns: 200 },
  );
});
