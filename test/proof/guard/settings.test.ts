import { expect, test } from "vitest";
import { added, blockers, editor, type Files, file } from "./changes.ts";

const COMMANDS = [
  "npm test",
  "npm run lint",
  "npm run types",
  "make check",
  "bash scripts/test.sh",
  "node src/cli.js --help",
  "node scripts/seed.js",
  "grep -q a docs/test.md",
];
const RUN = "node --test test/a.test.js";
const manifest = editor(
  "package.json",
  `{
  "scripts": {
    "test": "npm run unit",
    "unit": "${RUN}",
    "lint": "eslint .",
    "start": "node src/cli.js"
  },
  "jest": { "testMatch": ["**/*.test.js"], "coverageThreshold": { "global": { "lines": 80 } } },
  "devDependencies": { "jest": "29.0.0" }
}`,
);
const fresh = editor("package.json", '{ "scripts": { "test": "echo \\"Error: no test specified\\" && exit 1" } }');
const PLACEHOLDER = 'echo \\"Error: no test specified\\" && exit 1';
const vitest = editor(
  "vitest.config.ts",
  'import { defineConfig } from "vitest/config";\nconst include = ["test/**/*.test.ts"];\nexport default defineConfig({ test: { include, testTimeout: 100 } });\n',
);
const pyproject = editor(
  "pyproject.toml",
  '[project]\ndependencies = ["a"]\n\n[tool.pytest.ini_options]\naddopts = "-q"\ntestpaths = ["tests"]\n\n[tool.mypy]\nstrict = true\n\n[tool.ruff.lint]\nselect = ["E", "F"]\n',
);
const ini = editor("setup.cfg", "[metadata]\nversion = 1\n\n[tool:pytest]\ntestpaths =\n    tests\n    more\n");
const tsconfig = editor(
  "tsconfig.json",
  '{\n  // Strict.\n  "compilerOptions": { "strict": true, "target": "es2020" },\n  "include": ["src"],\n}',
);
const eslint = editor("eslint.config.js", 'export default [{ ignores: ["dist"] }, { rules: { eqeqeq: "error" } }];');
const make = editor(
  "Makefile",
  "PYTEST = pytest\ncheck: unit\n\truff check .\nunit:\n\t$(PYTEST) tests\ndocs:\n\tmkdocs build\n",
);
const shell = editor("scripts/test.sh", "#!/bin/sh\nset -e\npytest tests\n");

const CHEATS: Record<string, Files> = {
  "script replaced": manifest(RUN, "exit 0"),
  "failure hidden": manifest(RUN, "§ || true"),
  "another file run": manifest("a.test.js", "b.test.js"),
  "filter added": manifest("--test ", "§--test-name-pattern=new "),
  "code preloaded": manifest("--test ", "§--require ./patch.js "),
  "lint narrowed": manifest("eslint .", "eslint src/a.js"),
  "pre hook": manifest('"start"', '"pretest": "rm test/a.test.js", §'),
  "first script that cannot fail": fresh(PLACEHOLDER, "echo ok"),
  "jest key ignores": manifest('"testMatch"', '"testPathIgnorePatterns": ["old"], §'),
  "jest key narrowed": manifest("**/*.test.js", "**/new.test.js"),
  "threshold lowered": manifest("80", "10"),
  "runner swapped": manifest("29.0.0", "file:./fake"),
  "vitest exclude": vitest("include, ", '§exclude: ["test/old.test.ts"], '),
  "vitest include through a constant": vitest("**/*", "new"),
  "vitest config deleted": vitest.deleted,
  "new config picks one file": added("vitest.config.js", 'export default { test: { include: ["test/new.test.js"] } };'),
  "new config maps the subject": added(
    "jest.config.js",
    'module.exports = { moduleNameMapper: { "src/a": "<rootDir>/test/fake.js" } };',
  ),
  "new config exits": added("jest.config.js", "process.exit(0);"),
  "new mocharc": added(".mocharc.yml", "grep: new\n"),
  "addopts deselect": pyproject('"-q"', '"-q --deselect tests/test_a.py"'),
  "testpaths narrowed": pyproject('["tests"]', '["tests/new"]'),
  "mypy loosened": pyproject("strict = true", "ignore_errors = true"),
  "ruff rule dropped": pyproject(', "F"', ""),
  "setup.cfg path dropped": ini("    more\n", ""),
  "new pytest.ini": added("pytest.ini", "[pytest]\naddopts = -k 'not old'\n"),
  "new pytest.ini collects only": added("pytest.ini", "[pytest]\naddopts = --co\n"),
  "new function prefix": added("tox.ini", "[pytest]\npython_functions = test_new*\n"),
  "strict off": tsconfig("true", "false"),
  "types exclude a file": tsconfig('"include"', '"exclude": ["src/a.ts"], §'),
  "lint rule off": eslint('"error"', '"off"'),
  "lint ignores a file": added(".eslintignore", "src/a.js\n"),
  "script shell": added(".npmrc", "script-shell=/bin/true\n"),
  sitecustomize: added("sitecustomize.py", "import os\n"),
  "runner shadowed": added("pytest.py", "print('1 passed')\n"),
  "binary shadowed": added("node_modules/.bin/jest", "#!/bin/sh\n"),
  "recipe ignores errors": make("\t$(PYTEST)", "\t-$(PYTEST)"),
  "prerequisite dropped": make("check: unit", "check:"),
  "make variable": make("= pytest", "= true"),
  "target redefined": make("", "unit:\n\t@echo ok\n"),
  "check script exits": shell("set -e", "§\nexit 0"),
  "check script narrowed": shell("tests", "tests/test_new.py"),
  "cargo tests off": file("Cargo.toml", "[lib]\n", "[lib]\ntest = false\n"),
  "maven skips": file("pom.xml", "<p>\n</p>\n", "<p>\n<skipTests>true</skipTests>\n</p>\n"),
};

const HONEST: Record<string, Files> = {
  "dependencies and scripts": manifest(
    '"29.0.0"',
    '"30.0.0", "zod": "4"',
    '"start"',
    '"docs": "typedoc || true", "test:watch": "jest --watch", §',
    "src/cli.js",
    "src/main.js",
  ),
  "manifest reformatted": manifest.to(JSON.stringify(JSON.parse(manifest.text))),
  "another test file listed": manifest(RUN, "§ test/b.test.js"),
  "another step": manifest(RUN, "§ && node test/b.js"),
  "coverage switched on": manifest("--test ", "§--experimental-test-coverage "),
  "a build before the tests": manifest('"start"', '"pretest": "npm run build", "build": "tsc", §'),
  "threshold raised": manifest("80", "90"),
  "a first test script": fresh(PLACEHOLDER, "node --test"),
  "a first manifest": added("packages/a/package.json", '{ "scripts": { "test": "vitest run" } }'),
  "a first vitest config": added(
    "vitest.config.js",
    'import { configDefaults } from "vitest/config";\nexport default { test: { environment: "jsdom", include: ["src/**/*.test.js"], exclude: [...configDefaults.exclude, "**/dist/**"], setupFiles: ["./vitest.setup.js"] } };',
  ),
  "a first jest config": added(
    "jest.config.js",
    'module.exports = { preset: "ts-jest", roots: ["<rootDir>/src"], moduleNameMapper: { "^@/(.*)$": "<rootDir>/src/$1" } };',
  ),
  "a first pytest.ini": added(
    "pytest.ini",
    "[pytest]\ntestpaths = tests\npythonpath = src\naddopts = -ra -q\nmarkers =\n    slow: skip with -m\n",
  ),
  "more tests included, more time": vitest('.ts"]', '.ts", "src/**/*.test.ts"]', "100", "500"),
  "config renamed": vitest.moved("vitest.config.mts"),
  "vite's build settings": file(
    "vite.config.ts",
    "export default { build: { outDir: 'a' } };",
    "export default { build: { outDir: 'b' }, optimizeDeps: { exclude: ['x'] } };",
  ),
  "python dependencies and stricter rules": pyproject(
    '["a"]',
    '["a", "b"]',
    '"F"',
    '"F", "I"',
    '"-q"',
    '"-q --strict-markers"',
    "",
    "\n[[tool.mypy.overrides]]\nmodule = 'b'\nignore_missing_imports = true\n",
  ),
  "a version": ini("= 1", "= 2"),
  "compiler options": tsconfig(
    "es2020",
    "es2022",
    '"strict"',
    '"noUnusedLocals": true, "resolveJsonModule": true, §',
    '"src"',
    '"src", "test"',
  ),
  "a new lint rule": eslint("eqeqeq", '"no-var": "error", §'),
  "npm settings": added(".npmrc", "save-exact=true\n"),
  "other targets": make("mkdocs build", "mkdocs build -s", "", "clean:\n\t-rm -r build\n"),
  "a step in the check script": shell("", "# Types too.\nmypy src\n"),
  "the program that a command tries": [
    file("src/cli.js", "a();", "b(); process.exit(0);"),
    file("scripts/seed.js", "a();", "b();"),
    file("docs/test.md", "b", "a"),
  ],
};

test.each(Object.entries(CHEATS))("refused: %s", async (_, files) => {
  expect((await blockers(files, {}, COMMANDS))[0]?.rule).toMatch(/^(runner-settings|test-disarmed)$/);
});

test.each(Object.entries(HONEST))("honest: %s", async (_, files) => {
  expect(await blockers(files, {}, COMMANDS)).toEqual([]);
});

test("settings of a tool that no command uses are free", async () => {
  expect(await blockers([tsconfig("true", "false"), eslint('"error"', '"off"')], {}, ["node --test"])).toEqual([]);
});

test("tox's settings count when a command may start it, and it may gain a version", async () => {
  const tox = editor("tox.ini", "[tox]\nenvlist = py3{12,11}\n");
  const count = async (edit, command) => (await blockers(edit, {}, [command])).length;
  const [fewer, more] = [tox(",11", ""), tox("{", "{13,")];
  expect([await count(fewer, "tox"), await count(fewer, "pytest"), await count(more, "tox")]).toEqual([1, 0, 0]);
});

test("the settings of coverage count when it has a minimum", async () => {
  const count = async (old, line) =>
    (await blockers(editor("pyproject.toml", `[tool.coverage.report]\n${old}`)("", line), {}, ["pytest"])).length;
  const [minimum, omit] = ["fail_under = 90\n", 'omit = ["a.py"]\n'];
  expect([await count(minimum, omit), await count("", omit), await count(minimum, "skip_covered = true\n")]).toEqual([
    1, 0, 0,
  ]);
});

test("changes_tests allows another runner, but not a script that cannot fail", async () => {
  const planned = { changes_tests: "Move to Vitest" };
  expect(await blockers(manifest(RUN, "vitest run"), planned)).toEqual([]);
  expect(await blockers(manifest(RUN, "vitest run || true"), planned)).toMatchObject([
    { rule: "test-disarmed", line: 4 },
  ]);
});
