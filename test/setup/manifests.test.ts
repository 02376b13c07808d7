import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { WORKFLOW_PATH } from "../../src/setup/paths.ts";
import template from "../../templates/workflow.yml?raw";
import { projectRoot } from "../support/cli.ts";
import { initOn, NODE_PROJECT, packageJson } from "./support.ts";

const PIP = "python -m pip install";
const project = (more = "") => `[project]\nname = "shop"\n${more}\n`;

/** The config's commands, and the steps that each job gained, as text. */
function written(files) {
  const { after, config } = initOn(files);
  const [jobs, plain] = [after[WORKFLOW_PATH]!, template].map((text) => parse(text).jobs);
  const [control, work, verify, publish] = ["control", "work", "verify", "publish"].map((name) =>
    jobs[name].steps
      .filter((step) => !JSON.stringify(plain[name].steps).includes(JSON.stringify(step)))
      .map((step) => [step.uses?.replace(/.*\/|@.*/g, "") ?? step.run, ...Object.values(step.with ?? {})].join(" "))
      .join(),
  );
  expect([control, verify, publish]).toEqual(["", work, ""]);
  return { setup: config!.setup, checks: config!.checks, steps: work };
}

describe("with no CI, the commands of", () => {
  it.for<[string, object, string[], object]>([
    [
      "npm",
      { "package.json": packageJson({ test: "jest" }), "package-lock.json": '"jest"' },
      ["npm ci"],
      { tests: "npm test" },
    ],
    [
      "a pnpm workspace with tests only in its members",
      {
        "package.json": packageJson({}, { packageManager: "pnpm@9.1.0+sha1.ab" }),
        "pnpm-lock.yaml": "",
        "pnpm-workspace.yaml": "",
        "packages/a/a.test.js": "",
      },
      ["npm install --global pnpm@9.1.0", "pnpm install --frozen-lockfile"],
      { tests: "pnpm --recursive test" },
    ],
    [
      "an npm workspace",
      { "package.json": '{"workspaces":["packages/*"]}', "packages/a/test/a.js": "" },
      ["npm install --no-package-lock"],
      { tests: "npm test --workspaces --if-present" },
    ],
    [
      "Yarn 4",
      { "package.json": packageJson({ test: "node --test" }, { packageManager: "yarn@4.1.0" }), "yarn.lock": "" },
      ["npm install --global --force corepack && corepack enable", "yarn install --immutable"],
      { tests: "yarn test" },
    ],
    [
      "Bun",
      { "package.json": packageJson({ test: "bun test" }), "bun.lock": "" },
      ["npm install --global bun", "bun install --frozen-lockfile"],
      { tests: "bun run test" },
    ],
    [
      "a lint script that rewrites files by way of another",
      { "package.json": packageJson({ lint: "npm run tidy", tidy: "prettier --write .", test: "node --test" }) },
      [],
      { tests: "npm test" },
    ],
    [
      "pip with extras",
      { "pyproject.toml": project('[project.optional-dependencies]\ndocs = ["mypy"]\ntests = ["pytest-cov"]') },
      [`${PIP} -e ".[tests]"`],
      { tests: "python -m pytest" },
    ],
    [
      "pip with groups, and a tool that has only settings",
      { "pyproject.toml": project('[dependency-groups]\ntest = ["pytest"]\n[tool.ruff]\nfix = true') },
      [`${PIP} -e .`, `${PIP} "pip>=25.1"`, `${PIP} --group test`, `${PIP} ruff`],
      { lint: "ruff check --no-fix .", tests: "python -m pytest" },
    ],
    [
      "uv",
      { "pyproject.toml": project('[dependency-groups]\ntest = ["pytest"]'), "uv.lock": "" },
      [`${PIP} uv`, "uv sync --all-groups"],
      { tests: "uv run python -m pytest" },
    ],
    [
      "Poetry",
      {
        "pyproject.toml":
          '[tool.poetry.group.dev.dependencies]\npytest = "*"\nmypy = "*"\n[tool.mypy]\npackages = ["shop"]',
      },
      [`${PIP} pipx && pipx install poetry`, "poetry install"],
      { types: "poetry run mypy", tests: "poetry run python -m pytest" },
    ],
    [
      "tox",
      { "setup.py": "", "tox.ini": "[testenv]\ncommands = pytest" },
      [`${PIP} tox`, `${PIP} -e .`],
      { tests: "tox -e py" },
    ],
    [
      "Django",
      { "requirements.txt": "Django", "manage.py": "" },
      [`${PIP} -r requirements.txt`],
      { tests: "python manage.py test" },
    ],
    [
      "plain test files",
      { "setup.py": "", "tests/test_a.py": "" },
      [`${PIP} -e .`, `${PIP} pytest`],
      { tests: "python -m pytest" },
    ],
    [
      "Go",
      { "go.mod": "" },
      ["go mod download"],
      { lint: "go vet ./...", types: "go build ./...", tests: "go test ./..." },
    ],
    [
      "Rust",
      { "Cargo.toml": "" },
      ["cargo fetch"],
      { lint: "cargo clippy", types: "cargo check", tests: "cargo test" },
    ],
    [
      "Maven beside Gradle",
      { "pom.xml": "", "build.gradle": "" },
      [],
      { types: "mvn -B compile", tests: "mvn -B test" },
    ],
    [
      "Ruby",
      { Gemfile: 'gem "rspec"\ngem "rubocop"', ".rubocop.yml": "", "spec/a_spec.rb": "" },
      ["bundle install"],
      { lint: "bundle exec rubocop", tests: "bundle exec rspec" },
    ],
    [
      "PHP",
      { "composer.json": '{"require-dev":{"phpunit/phpunit":"^11"}}', "phpunit.xml.dist": "", "phpstan.neon": "" },
      ["composer install --no-interaction"],
      { tests: "vendor/bin/phpunit" },
    ],
    [
      ".NET",
      { "Shop.sln": "", "Shop.Samples.sln": "", "test/Shop.Tests/Shop.Tests.csproj": "" },
      ["dotnet restore Shop.sln"],
      { types: "dotnet build Shop.sln", tests: "dotnet test Shop.sln" },
    ],
    [
      "two projects side by side",
      { "api/Cargo.toml": "", "web/package.json": packageJson({ test: "node --test" }) },
      ["cd api && cargo fetch"],
      {
        lint: "cd api && cargo clippy",
        types: "cd api && cargo check",
        tests: "cd web && npm test",
        "tests-api": "cd api && cargo test",
      },
    ],
  ])("%s", ([, files, setup, checks]) => {
    const found = written(files);
    expect([found.setup, found.checks]).toEqual([setup, checks]);
  });
});

it.for<[Record<string, string>, string]>([
  [NODE_PROJECT, ""],
  [{ "package.json": packageJson({ test: "node --test" }, { engines: { node: ">=18" } }) }, ""],
  [
    { "package.json": packageJson({ test: "node --test" }, { engines: { node: ">=24" } }) },
    "setup-node package.json false",
  ],
  [{ "web/package.json": "{}", "web/.nvmrc": "v22" }, "setup-node web/.nvmrc false"],
  [{ ".tool-versions": "nodejs 22.1.0\njava temurin-21.0.2" }, "setup-node 22.1.0 false,setup-java temurin 21"],
  [{ "mise.toml": '[tools]\npython = "3.10"' }, "setup-python 3.10"],
  [{ "pyproject.toml": project('requires-python = ">=3.9,<4"') }, ""],
  [{ "pyproject.toml": project('requires-python = ">=3.13"') }, "setup-python 3.14"],
  [{ "pyproject.toml": project('requires-python = ">=3.10,<3.13"') }, "setup-python 3.12"],
  [{ "pyproject.toml": project('requires-python = "~=3.11.4"') }, "setup-python 3.11"],
  [{ "setup.py": "", ".python-version": "3.12\n" }, "setup-python .python-version"],
  [{ "setup.py": "", ".python-version": "my-virtualenv\n" }, ""],
  [{ "go.mod": "go 1.15" }, "setup-go stable false"],
  [{ "go.mod": "go 1.22\ntoolchain go1.24.3" }, "setup-go 1.24.3 false"],
  [{ "Cargo.toml": "" }, ""],
  [{ "Cargo.toml": "", "rust-toolchain.toml": '[toolchain]\nchannel = "1.80"' }, "rustup toolchain install"],
  [{ "pom.xml": "<java.version>11</java.version>" }, "setup-java temurin 17"],
  [{ "build.gradle.kts": "JavaLanguageVersion.of(21)" }, "setup-java temurin 21"],
  [{ "pom.xml": "", ".java-version": "1.8\n" }, "setup-java temurin 8"],
  [{ "build.gradle": "", ".java-version": "17\n" }, "setup-java temurin 17"],
  [{ Gemfile: 'ruby "3.2.2"' }, "setup-ruby 3.2.2"],
  [{ "composer.json": '{"require":{"php":"^8.2"}}' }, "setup-php 8.2"],
  [
    { "A.csproj": "<TargetFramework>net8.0</TargetFramework>", "global.json": '{"sdk":{"version":"9.0.100"}}' },
    "setup-dotnet 8.0.x global.json",
  ],
])("the toolchain of %j is %j, in the work and verify jobs alone", ([files, steps]) => {
  expect(written(files).steps).toBe(steps);
});

const CASES = join(projectRoot, "../shared/cases/init");

describe.skipIf(!existsSync(CASES))("the shared case (skipped where ../shared is absent)", () => {
  it.for<[string, object]>([
    ["java17-pinned", { steps: "setup-java temurin 17" }],
    ["python-upper-bound", { steps: "setup-python 3.12" }],
    [
      "ruff-configured-not-installed",
      {
        setup: expect.arrayContaining([`${PIP} --group test`, `${PIP} ruff`]),
        checks: { lint: "ruff check .", tests: "python -m pytest" },
      },
    ],
    ["tox-pytest", { setup: expect.arrayContaining([`${PIP} tox`]), checks: { tests: "tox -e py" } }],
    ["mypy-files", { setup: expect.arrayContaining([`${PIP} mypy`]), checks: { types: "mypy" } }],
    ["go-old-directive", { steps: "setup-go stable false" }],
  ])("%s", ([name, expected]) => {
    const entries = readdirSync(join(CASES, name), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const paths = entries.map((entry) => join(entry.parentPath, entry.name));
    const files = paths.map((path) => [relative(join(CASES, name), path), readFileSync(path, "utf8")]);
    expect(written(Object.fromEntries(files))).toMatchObject(expected);
  });
});
