import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { judged, NOTES, rehearsed, succeeds, tally, troubles } from "../proof/environment/support.ts";
import { localRepository, temporaryFolder } from "../support/repository.ts";

/** A build backend of our own, so that pip needs no network. */
const BACKEND = `import os, zipfile
def build_editable(folder, config_settings=None, metadata_directory=None):
    name, info = "shop-1.0-py3-none-any.whl", "shop-1.0.dist-info/"
    with zipfile.ZipFile(os.path.join(folder, name), "w") as wheel:
        wheel.writestr("shop.pth", os.path.abspath("src"))
        wheel.writestr(info + "METADATA", "Metadata-Version: 2.1\\nName: shop\\nVersion: 1.0\\n")
        wheel.writestr(info + "WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n")
        wheel.writestr(info + "RECORD", "shop.pth,,\\n")
    return name
build_wheel = build_editable
`;

const PYTHON_PROJECT = {
  ...NOTES,
  "pyproject.toml": '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n',
  "backend.py": BACKEND,
  "src/shop.py": "NAME = 'old'\n",
};

/** A person's active venv. It has no pip, and a command, `shop-name`, that prints what it imports. */
function activeVenv(pth: Record<string, string> = {}) {
  const dir = join(temporaryFolder(), "venv");
  execFileSync("python3", ["-m", "venv", "--without-pip", dir]);
  const packages = join(dir, "lib", readdirSync(join(dir, "lib"))[0]!, "site-packages");
  mkdirSync(join(packages, "tool-1.0.dist-info"));
  const files = {
    "tool.py": "def main():\n    import shop\n    print(shop.NAME)\n",
    "tool-1.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: tool\nVersion: 1.0\n",
    "tool-1.0.dist-info/entry_points.txt": "[console_scripts]\nshop-name = tool:main\n",
    ...pth,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(packages, name), text);
  const listing = () => readdirSync(packages).filter((name) => name !== "__pycache__");
  return { listing, env: { VIRTUAL_ENV: dir, PATH: `${dir}/bin:${process.env.PATH}` } };
}

const RENAMES = { change: { "src/shop.py": "NAME = 'new'\n" }, task: { verify: ["shop-name | grep -x new"] } };

describe("a local run leaves the person's machine as it was", () => {
  it("after pip install -e, while the tools of their venv see that install", async ({ skip }) => {
    skip(!succeeds("python3 -c 'import ensurepip'"), "needs Python with pip");
    const { listing, env } = activeVenv();
    const before = listing();
    const config = { setup: ["python -m pip install --user --no-index --no-build-isolation -e ."] };
    expect((await judged({ ...RENAMES, files: PYTHON_PROJECT, config, env })).errors).toEqual([]);
    expect(listing()).toEqual(before);
  });

  it("and their editable install does not lead commands to their own folder", async ({ skip }) => {
    skip(!succeeds("python3 -c 'import venv'"), "needs Python");
    const repository = localRepository(PYTHON_PROJECT);
    const { env } = activeVenv({ "shop.pth": join(repository.dir, "src") });
    // Their folder holds the change, so the run without it would pass.
    expect((await judged({ ...RENAMES, repository, env })).errors).toEqual([]);
  });

  it("after git config --global and npm install -g", async () => {
    const home = temporaryFolder();
    writeFileSync(join(home, ".gitconfig"), "[user]\nname = Theirs\n");
    const tool = {
      "tool/package.json": '{ "name": "tool", "version": "1.0.0", "bin": { "own-tool": "a.js" } }',
      "tool/a.js": "#!/usr/bin/env node\n",
    };
    const setup = ["git config --global user.email ci@localhost", "npm install -g --offline --no-audit ./tool"];
    const checks = { git: "git config user.email && git config user.name", tool: "own-tool" };
    const commands = await rehearsed(localRepository(tool), { setup, checks }, { env: { HOME: home } });
    expect(troubles(commands)).toEqual([]);
    expect(readFileSync(join(home, ".gitconfig"), "utf8")).toBe("[user]\nname = Theirs\n");
    expect(succeeds("command -v own-tool")).toBe(false);
  });

  it("after go install, and Go's tests are named without losing the repository's flags", async ({ skip }) => {
    skip(!succeeds("go version"), "needs Go");
    const theirs = temporaryFolder();
    const repository = localRepository({
      "go.mod": "module shop\n\ngo 1.18\n",
      "main.go": "package main\n\nfunc main() {}\n",
      "main_test.go":
        '//go:build extra\n\npackage main\n\nimport "testing"\n\nfunc TestA(t *testing.T) {}\nfunc TestB(t *testing.T) {}\n',
    });
    const checks = { tool: '"$(go env GOPATH)/bin/shop"', tests: "go test ./..." };
    const env = { GOPATH: theirs, GOFLAGS: "-tags=extra", GOPROXY: "off" };
    const commands = await rehearsed(repository, { setup: ["go install ."], checks }, { env });
    expect([troubles(commands), commands.at(-1)!.tests]).toEqual([[], 2]);
    expect(readdirSync(theirs)).not.toContain("bin");
  });

  it("after cargo install", async ({ skip }) => {
    skip(!succeeds("cargo --version"), "needs Rust");
    const manifest = '[package]\nname = "own-crate-tool"\nversion = "1.0.0"\nedition = "2021"\n';
    const repository = localRepository({ "Cargo.toml": manifest, "src/main.rs": "fn main() {}\n" });
    const config = { setup: ["cargo install --offline --debug --path ."], checks: { tool: "own-crate-tool" } };
    expect(troubles(await rehearsed(repository, config))).toEqual([]);
    expect(succeeds("command -v own-crate-tool")).toBe(false);
  });
});

it("removes a copy's containers before the next setup, and nobody else's (with a scripted docker)", async () => {
  const dir = temporaryFolder();
  const { note, words } = tally();
  writeFileSync(join(dir, "containers"), "theirs\t\t/elsewhere\n");
  const script = `#!/bin/bash
list=${dir}/containers
case "$1" in
  run) if grep -q ^db "$list"; then echo 'port is already allocated'; exit 125; fi; printf 'db\\t%s\\t\\n' "\${3#*=}" >> "$list" ;;
  compose) if grep -q ^cache "$list"; then exit 1; fi; printf 'cache\\t\\t%s\\n' "$PWD" >> "$list" ;;
  ps) cat "$list" ;;
  rm) for id in "\${@:4}"; do grep -v "^$id" "$list" > "$list.new"; mv "$list.new" "$list"; done ;;
esac`;
  writeFileSync(join(dir, "docker"), script);
  chmodSync(join(dir, "docker"), 0o755);
  const setup = ["docker run -d -p 5432:5432 postgres", "docker compose up -d", `cat notes.txt; ${note("ready")}`];
  const { errors } = await judged({ config: { setup }, env: { PATH: `${dir}:${process.env.PATH}` } });
  expect([errors, words().length > 1]).toEqual([[], true]);
  expect(readFileSync(join(dir, "containers"), "utf8")).toBe("theirs\t\t/elsewhere\n");
});
