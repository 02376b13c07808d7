import { rmSync } from "node:fs";
import { expect, it } from "vitest";
import { allowedEnvironment } from "../../../src/system/environment.ts";
import { localRepository, temporaryFolder } from "../../support/repository.ts";
import { judged, NOTES, rehearsed, troubles } from "./support.ts";

function withSubmodule() {
  const library = localRepository({ "library.txt": "shared\n" });
  const repository = localRepository(NOTES);
  repository.git("-c", "protocol.file.allow=always", "submodule", "--quiet", "add", library.dir, "vendor/library");
  repository.commit({});
  return { library, repository };
}

const READS_LIBRARY = { library: "grep -q shared vendor/library/library.txt" };

it("gives commands the tags, the history and origin's default branch, with no login and no way to push", async () => {
  const repository = localRepository(NOTES, "trunk");
  repository.git("tag", "-a", "-m", "One", "v1.2.0");
  repository.git("remote", "add", "origin", "http://someone:made-up@127.0.0.1:9/shop.git");
  repository.commit({ "more.txt": "" });
  const checks = {
    version: "git describe --dirty | grep -x 'v1.2.0-1-g[0-9a-f]*'",
    branch: "git diff --exit-code origin/trunk origin/HEAD",
    login: "! grep -r made-up .git && git remote get-url --push origin | grep -x /dev/null",
  };
  expect(troubles(await rehearsed(repository, { setup: ["git describe"], checks }))).toEqual([]);
});

it("checks out a submodule in every copy, from the person's own checkout of it", async () => {
  const { library, repository } = withSubmodule();
  rmSync(library.dir, { recursive: true });
  const config = { setup: ["git submodule update --init --recursive"], checks: { tests: READS_LIBRARY.library } };
  expect(await judged({ repository, config })).toMatchObject({ errors: [], warnings: [] });
});

it("downloads a submodule that is not checked out, and names one that cannot be had", async () => {
  const { library, repository } = withSubmodule();
  repository.git("submodule", "--quiet", "deinit", "--all");
  expect(troubles(await rehearsed(repository, { checks: READS_LIBRARY }))).toEqual([]);
  rmSync(library.dir, { recursive: true });
  const lack = { kind: "repository", name: "submodule vendor/library" };
  expect((await rehearsed(repository, { checks: READS_LIBRARY }))[0]).toMatchObject({ ...lack, status: "broken" });
  expect((await rehearsed(repository, { checks: { lint: "true" } }))[0]).toMatchObject({ ...lack, status: "red" });
});

it("names a shallow clone whose build reads history, and a filter that nobody has defined", async () => {
  const files = {
    "pyproject.toml": "[tool.setuptools_scm]\n",
    ".gitattributes": "*.ipynb filter=strip\n",
    "a.ipynb": "",
  };
  const full = localRepository(files);
  full.commit({});
  const dir = temporaryFolder();
  full.git("clone", "--quiet", "--depth=1", `file://${full.dir}`, dir);
  const names = async (setup) => (await rehearsed({ ...full, dir }, { setup })).map(({ name }) => name);
  expect(await names([])).toEqual(["history", "filter strip"]);
  expect(await names(["git config filter.strip.clean cat"])).toEqual(["history", "setup"]);
});

it("passes on what toolchains export, and neither a login nor a setting of its own", () => {
  const exported = { JAVA_HOME_21_X64: "/jdk", pythonLocation: "/py", GOFLAGS: "-mod=mod", DOTNET_ROOT: "/net" };
  const held = { PIP_INDEX_URL: "http://me:made-up@127.0.0.1/simple", COMPOSER_AUTH: "{}", GITHUB_TOKEN: "made-up" };
  expect(allowedEnvironment({ ...exported, ...held }, ["GITHUB_TOKEN"])).toEqual({ CI: "true", ...exported });
});

it("forces no variable on a command that changes what it does", async () => {
  const checks = { variables: "! env | grep -E '^(NO_COLOR|GOFLAGS|PYTEST_ADDOPTS|PYTHONDONT|GIT_CONFIG)'" };
  expect(troubles(await rehearsed(localRepository(NOTES), { checks }))).toEqual([]);
});
