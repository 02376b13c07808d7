import { expect, it } from "vitest";
import { readConfig } from "../../src/documents/read-config.ts";
import { starterConfig } from "../../src/setup/init/config.ts";
import { learn } from "../../src/setup/learn/learn.ts";

const paths = [
  "CHANGELOG.md",
  ".changeset/config.json",
  "docs/changelog/12.bugfix.rst",
  "src/a/__snapshots__/a.test.ts.snap",
  "src/history.js",
];
const configFor = (isCurrent) =>
  readConfig(starterConfig(learn({ paths, read: () => undefined }), {}, isCurrent)).value;

it("a new config allows the companions that the repository keeps, and stacks tasks", () => {
  expect(configFor(true)).toMatchObject({
    start: "proven",
    companions: ["CHANGELOG.md", ".changeset/*.md", "docs/changelog/**", "**/__snapshots__/*.snap"],
  });
});

it("leaves both commented out where an older host would refuse them", () => {
  expect(configFor(false)).toMatchObject({ start: "merged", companions: [] });
});
