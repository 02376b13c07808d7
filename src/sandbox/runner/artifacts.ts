import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, posix, resolve } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { now } from "../world.ts";
import type { BuiltInAction } from "./scope.ts";

function filesIn(dir: string, withHidden: boolean, prefix = ""): [name: string, bytes: Buffer][] {
  const names = readdirSync(dir).filter((name) => withHidden || !name.startsWith("."));
  return names.flatMap((name) => {
    const [path, inZip] = [join(dir, name), posix.join(prefix, name)];
    return statSync(path).isDirectory() ? filesIn(path, withHidden, inZip) : [[inZip, readFileSync(path)]];
  });
}

/** actions/upload-artifact, for one file or folder. As on GitHub, hidden files are left out and modes are lost. */
export const uploadArtifact: BuiltInAction = ({ world, run, workspace }, inputs) => {
  const name = inputs.name || "artifact";
  const written = inputs.path?.trim();
  if (!written || /[*\n]/.test(written))
    throw new Error("The sandbox uploads one file or folder: give its `path`, without patterns.");
  const path = resolve(workspace, written);
  const withHidden = inputs["include-hidden-files"] === "true";
  const stats = statSync(path, { throwIfNoEntry: false });
  const files = stats?.isDirectory() ? filesIn(path, withHidden) : [];
  if (stats?.isFile() && (withHidden || !basename(path).startsWith(".")))
    files.push([basename(path), readFileSync(path)]);
  if (files.length === 0)
    return { ok: inputs["if-no-files-found"] !== "error", log: `No files were found at ${written}.` };

  const others = run.artifacts.filter((artifact) => artifact.name !== name);
  if (others.length < run.artifacts.length && inputs.overwrite !== "true") {
    throw new Error(`Conflict: an artifact named ${name} already exists on the workflow run.`);
  }
  const id = world.nextId();
  run.artifacts = [...others, { id, name, zip: zipSync(Object.fromEntries(files), { level: 1 }), createdAt: now() }];
  return { ok: true, log: `Uploaded ${name}.`, outputs: { "artifact-id": String(id) } };
};

/** actions/download-artifact, for one named artifact of the same run. */
export const downloadArtifact: BuiltInAction = ({ run, workspace }, inputs) => {
  const artifact = run.artifacts.find(({ name }) => name === inputs.name);
  if (!artifact) throw new Error(`Artifact not found for name: ${inputs.name}`);
  const dir = resolve(workspace, inputs.path ?? "");
  for (const [name, bytes] of Object.entries(unzipSync(artifact.zip))) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), bytes);
  }
  return { ok: true, log: `Downloaded ${artifact.name}.`, outputs: { "download-path": dir } };
};
