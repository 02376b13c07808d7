import { expect, test } from "vitest";
import { detectStack, manifestPaths } from "../../src/documents/stack.ts";

const scripts = (scripts, more = {}) => JSON.stringify({ scripts, ...more });

test.each([
  [
    "npm with TypeScript",
    { "package.json": scripts({ test: "vitest run", lint: "eslint ." }, { devDependencies: { typescript: "5" } }) },
    "package-lock.json tsconfig.json src/a.ts",
    { languages: ["TypeScript"], setup: ["npm ci"], test: "npm test", lint: "npm run lint", types: "npx tsc --noEmit" },
  ],
  [
    "scripts that would fail, watch or rewrite",
    {
      "package.json": scripts({
        test: 'echo "Error: no test specified"',
        "test:ci": "jest --watch",
        lint: "eslint --fix",
      }),
    },
    "index.js",
    { setup: [], test: null, lint: null },
  ],
  [
    "a pnpm workspace, whose root speaks for its members",
    { "package.json": `\ufeff${scripts({ test: "pnpm -r test" })}`, "web/package.json": scripts({ test: "jest" }) },
    "pnpm-lock.yaml",
    { setup: ["pnpm install --frozen-lockfile"], test: "pnpm test" },
  ],
  ["a damaged package.json", { "package.json": "{" }, "a.js", { languages: ["JavaScript"], test: null }],
  [
    "a note among the scripts",
    { "package.json": scripts({ "//": ["note"], test: "jest" }) },
    "a.js",
    { test: "npm test" },
  ],
  [
    "uv",
    { "pyproject.toml": '[dependency-groups]\ndev = ["pytest", "ruff"]' },
    "uv.lock app/main.py",
    { test: "uv run python -m pytest", lint: "uv run ruff check .", types: null },
  ],
  [
    "Django with pip",
    { "requirements.txt": "Django==5.0" },
    "manage.py",
    { tools: ["pip", "Django"], setup: ["python -m pip install -r requirements.txt"], test: "python manage.py test" },
  ],
  ["a Cargo workspace", { "Cargo.toml": "[workspace]" }, "a/src/lib.rs", { test: "cargo test --workspace" }],
  ["Maven with its wrapper", { "pom.xml": "" }, "mvnw A.java", { languages: ["Java"], test: "./mvnw -B test" }],
  ["Gradle", { "build.gradle.kts": "" }, "A.kt", { languages: ["Kotlin"], test: "gradle test" }],
  [
    "two projects side by side",
    { "api/go.mod": "module api", "web/package.json": scripts({ test: "jest" }) },
    "api/main.go",
    { test: "(cd web && npm test) && (cd api && go test ./...)" },
  ],
  ["a Makefile", { Makefile: "test: all\nlint := x\n" }, "a.c", { languages: ["C"], test: "make test", lint: null }],
  ["only dependencies and samples", {}, "node_modules/a/a.js examples/go.mod", { languages: [], test: null }],
])("the stack of %s", (_, manifests, paths, expected) => {
  expect(detectStack(paths.split(" "), manifests)).toMatchObject(expected);
});

test("a folder whose name would be unsafe in a command is no project", () => {
  expect(manifestPaths(["a;b/go.mod", "-x/go.mod", "api/go.mod", "Makefile"])).toEqual(["Makefile", "api/go.mod"]);
});
