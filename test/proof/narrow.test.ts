import { expect, test } from "vitest";
import { narrowed } from "../../src/proof/run/narrow.ts";
import { added } from "./guard/changes.ts";

const FILES = ["test/a b.test.js", "tests/test_a.py", "pkg/a_test.go", "src/lib.rs", "tests/api.rs"];
const SCRIPTS = new Map([
  ["pretest", "tsc"],
  ["test", "xo && npm run unit | tap-spec"],
  ["unit", "mocha --require ./test/setup.js --recursive test"],
]);
const aim = (command: string) =>
  narrowed(
    command,
    SCRIPTS,
    FILES.map((path) => added(path, "")),
  );

test.for([
  ["node --test", "node --test 'test/a b.test.js'", true],
  ["npx vitest run src -t sum", "npx vitest run 'test/a b.test.js'", false],
  [
    "ruff check . && python -m pytest -q -c ci/pytest.ini",
    "python -m pytest -q -c ci/pytest.ini tests/test_a.py",
    true,
  ],
  ["python -m unittest discover -s tests -v", "python -m unittest -v tests/test_a.py", false],
  ["pytest tests", "pytest tests/test_a.py", true],
  ["pytest tests/unit", "pytest tests/test_a.py", false],
  ["go test -race ./...", "go test -race ./pkg/", true],
  ["go test -run TestA .", "go test ./pkg/", false],
  ["cargo test --features fast -- --nocapture", "cargo test --features fast --lib --test=api -- --nocapture", true],
] as const)("%s is pointed at the change's tests", ([command, expected, isWithin]) => {
  expect(aim(command)).toMatchObject({ command: expected, isWithin });
});

test("a script keeps its build, and loses its linter and its formatter", () => {
  const steps = aim("npm test")?.command.split(" && ");
  expect(steps?.filter((step) => !step.startsWith("export PATH="))).toEqual([
    "tsc",
    "mocha --require ./test/setup.js --recursive 'test/a b.test.js'",
  ]);
});

test.for(["make test", "cd web && npx jest", "./start.sh; pytest", "python manage.py test"])(
  "%s is left as it is",
  (command) => {
    expect(aim(command)).toBeNull();
  },
);
