import { describe, expect, test } from "vitest";
import { lintPlan } from "../../src/documents/lint/plan.ts";
import { briefText, planText, swap } from "./samples.ts";

const VERIFY = "verify: [node --test test/renew.test.js]";
const FILES = "files: [src/renew.js, test/renew.test.js]";
const INSTRUCTIONS = "Export `renew(loan)`, which returns the loan with its new due date.";

const rulesAfter = (piece, replacement) =>
  lintPlan(swap(planText, piece, replacement), briefText).map(({ rule }) => rule);
const rows = (text) => text.trim().split(/\n\s*| · /);

/** Shows every input that gets other rules than these. */
function expectRules(inputs, rulesOf, expected) {
  const wrong = inputs.map((input) => [input, rulesOf(input)]).filter(([, rules]) => `${rules}` !== `${expected}`);
  expect(wrong).toEqual([]);
}

test.each([
  ["covers: [AC1]", "covers: [AC1]\ndepends_on: [T3]", ["cycle"]],
  ["depends_on: [T2]", "depends_on: [T3]", ["cycle"]],
  ["depends_on: [T2]", "depends_on: [T9]", ["unknown-dependency"]],
  ["### T3:", "### t1:", ["repeated-id"]],
  ["covers: [AC1]", "covers: [AC1, AC7]", ["unknown-criterion"]],
  ["covers: [AC1]", "covers: [AC1, ac1]", ["repeated-id"]],
  ["covers: [AC2]", "covers: [AC1]", ["uncovered-criterion"]],
  ["covers: [AC2]\n", "", ["uncovered-criterion", "serves-no-criterion"]],
  [FILES, "files: []", ["files-missing"]],
  [VERIFY, "", ["verify-missing"]],
  [VERIFY, "verify: [true]", ["verify-cannot-fail"]],
  [VERIFY, "verify: [mkdir -p out, npm test]", []],
  [VERIFY, 'verify: [node -e "check(1, 2)"]', ["verify-invalid", "verify-invalid"]],
  [VERIFY, "verify: TBD", ["verify-invalid"]],
  [VERIFY, "verify: npx vitest test/a.test.js", ["verify-may-watch"]],
  ["renew\\(", "renew(", ["key-link-pattern"]],
  ["renew\\(", "renew(?=x)", ["key-link-pattern"]],
  ["renew\\(", ".*", ["key-link-pattern"]],
  ["path: src/renew.js", "path: /etc/hosts", ["must-have-path"]],
  ["## Overview", "## Background", ["missing-overview"]],
  ["A pure `renew` function behind one route.", "TBD", ["missing-design"]],
  ["The rule first, then the route, each with its tests.", "<!-- fill in -->", ["missing-strategy"]],
  ["size: 10", "changes_tests: Loans now last longer, see src/renew.js.", ["changes-tests-unscoped"]],
  ["size: 10", "changes_tests: Loans now last longer in test/renew.test.js.", []],
  ["size: 10", "size: 50", []],
  ["size: 10", "size: 51", ["oversized-task"]],
  [FILES, `files: [${Array.from({ length: 16 }, (_, n) => `f${n}.js`).join(", ")}]`, ["oversized-task"]],
  ["kind: human-verify", "kind: human-action\nfiles: .github/workflows/ci.yml", []],
])("%j changed to %j gives %j", (piece, replacement, rules) => {
  expect(rulesAfter(piece, replacement)).toEqual(rules);
});

test("a finding points at the line of its setting and names the task", () => {
  const text = swap(planText, VERIFY, "verify:\n  - npm test\n  - echo ok");
  expect(lintPlan(text, briefText)).toMatchObject([
    { line: text.split("\n").indexOf("  - echo ok") + 1, severity: "error", message: expect.stringMatching(/^T1: /) },
  ]);
});

test("a plan needs tasks, and a brief that can be read if it has one", () => {
  expect(lintPlan(planText.split("### T1")[0], null).map(({ rule }) => rule)).toEqual(["no-tasks"]);
  expect(lintPlan(planText, "```").map(({ rule }) => rule)).toEqual(["unreadable-brief"]);
});

test("overlapping files matter only between tasks that have no order", () => {
  for (const entry of ["src/renew.js", "src", "src/", "src/*.js", "'**/renew.js'", "'src/{a,renew}.js'"]) {
    const ordered = swap(planText, "files: [src/routes.js,", `files: [${entry},`);
    expect(lintPlan(ordered, briefText)).toEqual([]);
    expect(lintPlan(swap(ordered, "depends_on: [T1]", ""), briefText)).toMatchObject([
      { rule: "files-overlap", severity: "warning" },
    ]);
  }
  expect(rulesAfter("depends_on: [T1]", "")).toEqual([]);
});

describe("verify commands", () => {
  const rulesOf = (command) => rulesAfter(VERIFY, `verify: ${JSON.stringify(command)}`);

  test("that cannot fail", () => {
    const commands = rows(`
      true · : · /bin/true · exit 0 · echo ok · echo "a && b" · printf done · pwd · ls · ls -la · sleep 1 · # note
      npm test || true · npm test||: · npm test || echo failed · npm test; exit 0 · npm test ; true · npm test || exit 0
      npm test 2>&1 || true # flaky · (npm test || true) · { npm test || true; } · npm test | true · npm test &
      cd app && echo ok · npm test && echo pass || echo fail · npm test || (echo no; exit 0) · exit 0; npm test
      true || npm test · bash -c 'npm test || true' · sh -c "npm test | cat" · CI=1 env true · ! false
      npx jest --passWithNoTests · npm test -- --passWithNoTests=true · npm run lint --if-present · flake8 --exit-zero
      mvn package -DskipTests · node -e "" · node -e "process.exit(0)" · python3 -c "print('ok')" · node --version
      if npm test; then echo yes; else echo no; fi · test 1 = 1 · [ -n x ] · git status · git diff · gofmt -l .`);
    expectRules([...commands, "set +e\nnpm test\nexit 0"], rulesOf, ["verify-cannot-fail"]);
  });

  test("that never end", () => {
    const commands = rows(`
      jest --watch · npx jest --watchAll · npm test -- --watch · jest --watch=true · tsc -w · npx tsc -p . --watch
      vitest watch · pnpm vitest dev · node --test --watch · npm run test:watch · yarn watch · npm run watch:css
      npm start · npm run dev · yarn dev · pnpm --filter web dev · npm run dev -- --port 3000 · PORT=1 npm run serve
      npm test && npm start · cd web; npx next dev · vite · npx vite preview · nodemon a.js · node src/server.js
      tail -f log · tail -n 5 -F log | grep ready · docker compose up · docker logs -f web · cargo watch -x test
      python -m http.server 8000 · uv run uvicorn app:app · python manage.py runserver · flask run · bin/rails s
      ./gradlew bootRun · npx cypress open · npx playwright test --ui · watch npm test · bash -c "npm run dev"
      ./node_modules/.bin/mocha -w · poetry run ptw · ping localhost`);
    expectRules(commands, rulesOf, ["verify-never-ends"]);
    expect(rulesOf("while true; do npm test; done")).toContain("verify-never-ends");
    expect(rulesOf("sleep infinity")).toContain("verify-never-ends");
  });

  test("that are honest", () => {
    const commands = rows(`
      npx vitest run · vitest --run · vitest run watch.test.ts · jest --watchAll=false · jest --watch false · jest -w 2
      ng test --watch=false · grep -q true a.txt · grep -w dev a.txt · grep -q -- --watch README.md · ! grep -q x a.js
      test -f a.js · [ -s out.txt ] · [[ -f a && -f b ]] · test "$(node a.js)" = "it's 3" · test -z "$(gofmt -l .)"
      npm test || exit 1 · npm test || { echo failed; exit 1; } · npm test || (echo no && exit 1) · npm test || false
      npm test && echo ok · echo start; npm test · echo 3 | node sum.js · npm test 2>&1 | tee log · npm test > /dev/null
      grep -q "|| true" ci.sh · npm test -- -t "npm run dev; exit 0" · pytest -k "--watch" · rm -f out || true; make
      npm -w api test · npm run build:dev · npm run test:server · npm run test:watcher · npm start -- add 1 2
      npm start & sleep 2; curl -f localhost:3000 · timeout 5 npm start · docker compose up -d --wait · vite build
      node cli.js --version · ls dist/a.js · cat a.txt · git diff --exit-code · tail -n 1 log | grep -q ok
      node -e "require('./a.js')" · python -c "import app" · command -v serve · scripts/test · ./test 1 · go test ./...
      if grep -q x a; then exit 1; fi · for f in a b; do node $f || exit 1; done · diff <(node a.js) want.txt
      set -e; npm test; echo ok · npm test; code=$?; rm -f out; exit $code · node --test test/server.js · make test
      jest --passWithNoTests=false · cargo test watch · until curl -f localhost; do sleep 1; done; npm test
      case $(node a.js) in ok) true;; *) exit 1;; esac · npm test # || true`);
    expectRules([...commands, "npm test\necho done", "python - <<EOF\nassert f() # it's so\nEOF"], rulesOf, []);
  });
});

describe("files", () => {
  const rulesOf = (entry) => rulesAfter(FILES, `files: ${JSON.stringify(entry)}`);

  test("that are unsafe", () => {
    const entries = rows(String.raw`
      /etc/passwd · ~/a · C:\a · C:/a · $HOME/a · ../a · src/../../a · {src,..}/a · src\a.js · .git · .GIT/hooks/x
      a/.git/config · * · ** · **/* · **/*.* · . · ./ · ./** · {**,a} · !src/a.js · a.js, b.js`);
    expectRules([...entries, ""], rulesOf, ["files-unsafe"]);
  });

  test("that are frozen", () => {
    const entries = rows(".briefs/** · ./.briefs/1-a/plan.md · .github · .github/** · .github/*.yml · web/AGENTS.md");
    expectRules(entries, rulesOf, ["files-frozen"]);
    const [finding] = lintPlan(swap(planText, FILES, "files: .github/workflows/ci.yml"), briefText);
    expect(finding.message).toMatch(/token may not write.*human-action/);
  });

  test("that are fine", () => {
    const entries = rows(`
      src/** · **/*.md · *.json · .gitignore · .github/CODEOWNERS · app/(shop)/[...slug]/page.tsx · routes/$id.tsx
      a..b.txt · docs/説明 書.md · src/{a,b}.js`);
    expectRules(entries, rulesOf, []);
  });
});

describe("instructions", () => {
  const rulesOf = (text) => rulesAfter(INSTRUCTIONS, text);

  test("that are vague", () => {
    const texts = rows(`
      TODO · ... · Make it work. · Do the thing. · Implement the feature. · Implement renewals. · See the brief.
      Fix stuff as needed. · Handle edge cases properly, etc. · Improve the code and clean things up. · Implement AC1.
      Add appropriate error handling. · Update the relevant files accordingly. · Follow best practices. · <instructions>`);
    expectRules(["", ...texts], rulesOf, ["vague-instructions"]);
  });

  test("that are short or not in English, but concrete", () => {
    const texts = rows(`
      Export \`renew\`. · Return 409. · Fix the typo. · Delete the unused import. · Rename dueAt to due.
      Reject empty titles and trim the rest as needed before saving. · 期限を二週間延ばす。 · Продлить срок один раз.
      Verlängere die Frist einmal. · Todo préstamo se renueva una vez.`);
    expectRules(texts, rulesOf, []);
  });
});
