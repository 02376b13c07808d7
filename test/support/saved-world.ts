import { readFileSync } from "node:fs";
import { projectRoot } from "./cli.ts";

const read = (path) => readFileSync(`${projectRoot}test/fixtures/state/${path}`, "utf8");

/** The sandbox's own records have gained fields since. */
const withTodaysFields = (issue) => ("head" in issue ? { threads: [], requestedReviewers: [], ...issue } : issue);

/**
 * Puts a sandbox back to a moment that an earlier release left it in. The folder holds the two stored files as that
 * release wrote them, and `world.json` with the branches, the issues and the runs in flight. All moments of a format
 * share one file of git objects.
 */
export async function restoreWorld(talk, format: string, moment: string) {
  const { world } = talk.sandbox;
  const saved = JSON.parse(read(`${format}/${moment}/world.json`), (name, value) => {
    if (name === "zip") return Buffer.from(value, "base64");
    return value?.login ? world.accounts.get(value.login) : value;
  });
  for (const [type, body] of JSON.parse(read(`${format}/objects.json`)))
    world.git.write(type, Buffer.from(body, type === "tree" ? "base64" : "utf8"));
  for (const [ref, sha] of Object.entries(saved.refs)) world.git.setRef(ref, sha);
  world.issues.splice(0, Number.POSITIVE_INFINITY, ...saved.issues.map(withTodaysFields));
  world.labels.push(...saved.labels);
  world.runs.splice(0, Number.POSITIVE_INFINITY, ...saved.runs.map((run) => ({ ...run, stop: new AbortController() })));
  while (world.nextId() < saved.lastId);

  const { git } = talk.api;
  const file = (path, name) => ({ path, mode: "100644", type: "blob", content: read(`${format}/${moment}/${name}`) });
  const files = [file("issues/1.json", "state.json"), file("ledger.json", "ledger.json")];
  const tree = (await git.createTree({ ...talk.names, tree: files })).data.sha;
  const { sha } = (await git.createCommit({ ...talk.names, tree, parents: [], message: "Stored" })).data;
  world.git.setRef("refs/heads/briefwright/state", sha);
  // The saved config names a scripted agent that is long gone.
  await talk.maintainer.commitFile("main", ".github/briefwright.yml", talk.configText);
}
