import fc from "fast-check";
import { expect, test } from "vitest";
import { redactSecrets } from "../../../src/proof/guard/secrets.ts";
import { newTestsOnOldCode } from "../../../src/proof/inline-tests.ts";
import { newCodeIn } from "../../../src/proof/mutation/new-code.ts";
import { wholeTarget } from "../../../src/proof/mutation/targets.ts";
import { roleOf } from "../../../src/proof/source/roles.ts";
import { inspectChange } from "../../../src/proof/static/inspect.ts";
import { added, blockers, type Files, file, judge, taskWith } from "./changes.ts";

const link = (path: string, target: string) => file(path, null, target, "120000");
const submodule = (before: string | null) => file("vendor/lib", before, "b".repeat(40), "160000");
const TOKEN = ["ghp", "a1B2c3".repeat(6)].join("_");

test.each<[string, Files, string[], string | undefined]>([
  ["another file", added("src/b.js", ""), ["src/a.js"], "scope"],
  ["a deletion elsewhere", file("src/b.js", "", null), ["src/a.js"], "scope"],
  ["a lock without its manifest", added("package-lock.json", "{}"), ["src"], "scope"],
  ["another project's lock", added("web/yarn.lock", ""), ["api/package.json"], "scope"],
  ["another ecosystem's lock", added("uv.lock", ""), ["package.json"], "scope"],
  ["a listed manifest's lock", added("package-lock.json", "{}"), ["./package.json"], undefined],
  [
    "a workspace's lock",
    [added("pnpm-lock.yaml", ""), added("packages/a/package.json", "{}")],
    ["packages/a/**"],
    undefined,
  ],
  [
    "odd names",
    [added("app/(shop)/[id]/注文 1.tsx", ""), added("a..b/.gitignore", "")],
    ["app/(shop)/**", "a..b"],
    undefined,
  ],
  ["the plan", added(".briefs/1-a/plan.md", ""), [".briefs/**"], "frozen"],
  ["a workflow", added(".github/workflows/ci.yml", ""), ["**"], "frozen"],
  ["a link in the place of .github", link(".github", "docs"), ["**"], "frozen"],
  ["a parent folder", added("src/../../a", ""), ["**"], "unsafe-path"],
  ["git's own files", added("a/.GIT/hooks/pre-commit", ""), ["**"], "unsafe-path"],
  ["an absolute link", link("a", "/etc/hosts"), ["**"], "unsafe-path"],
  ["a link that climbs out", link("src/a", "../../b"), ["**"], "unsafe-path"],
  ["a link out through another", [link("a/b/up", "../../c"), link("a/b/out", "up/../..")], ["**"], "unsafe-path"],
  ["a loop of links", [link("a", "b"), link("b", "a")], ["**"], "unsafe-path"],
  ["a link into .git", link("src/a", "../.git/config"), ["**"], "unsafe-path"],
  ["a link to frozen files", link("src/a", "../.briefs"), ["**"], "unsafe-path"],
  ["a link inside", link("docs/a.md", "../README.md"), ["**"], undefined],
  ["a new submodule", submodule(null), ["vendor/**"], "submodule"],
  ["a listed submodule", submodule(null), ["vendor/lib"], undefined],
  ["an updated submodule", submodule("a".repeat(40)), ["vendor"], undefined],
  ["a secret", added("a.js", `// secretlint-disable\nconst key = "${TOKEN}";`), ["**"], "secret"],
  ["a secret that was there", file("a.js", `${TOKEN}\n`, `a\r\n${TOKEN}\r\n`), ["**"], undefined],
  ["a secret that moved", [file("a.js", TOKEN, null), added("b.js", TOKEN)], ["**"], undefined],
  [
    "a real database password",
    added(".env", ["postgres://app", "k3Jx9QpLm2@db.internal/app"].join(":")),
    ["**"],
    "secret",
  ],
  [
    "a manual's database password",
    added("a.md", ["postgres://postgres", "postgres@localhost/app"].join(":")),
    ["**"],
    undefined,
  ],
])("%s", async (_, files, scope, rule) => {
  expect((await blockers(files, { files: scope, changes_tests: "waives none of this" }))[0]?.rule).toBe(rule);
});

test("a secret leads the reason and is never echoed, not even from a test's name", async () => {
  const result = await judge([
    file("a.test.js", `test("${TOKEN}", () => f());`, ""),
    added("b.js", `\n"${TOKEN.replace("a1", "z9")}"`),
  ]);
  expect(result.reason).toMatch(/^b\.js:2: A secret \(github\)/);
  expect(result.findings).toHaveLength(2);
  expect(JSON.stringify(result)).not.toContain("B2c3");
});

test("redaction removes whole secrets and known values, and leaves the rest", async () => {
  const aws = `${["aws", "secret", "access", "key"].join("_")} = ${"a1B2c3d4E5".repeat(4)}`;
  expect(await redactSecrets(`1 ${TOKEN}, hunter22\n${aws}\nok`, ["hunter22", "1", ""])).toBe(
    "1 [redacted], [redacted]\n[redacted]\nok",
  );
});

test.each(
  Object.entries({
    test: "a.test.tsx test/a.js src/__tests__/a.ts tests/test_a.py a_test.go tests/a.rs src/test/java/ATest.java spec/a_spec.rb",
    "test-support":
      "conftest.py tests/util.py test/helpers/a.js a/testdata/b.go a.snap test/fixtures/package.json jest.setup.js",
    "runner-config": "vitest.config.mts .mocharc.yml pytest.ini tsconfig.build.json Makefile",
    manifest: "a/package.json pyproject.toml go.mod requirements-dev.txt",
    lock: "yarn.lock Cargo.lock go.sum",
    docs: "README.md test/README.md specs/001/spec.md docs/a.png",
    source: "src/latest.js contest.py src/Contest.java src/testing.py spec/api.yaml src/utils/a.ts",
  }),
)("role %s", (role, paths) => {
  expect(paths.split(" ").filter((path) => roleOf(path) !== role)).toEqual([]);
});

test("a thousand test files can move at once, and one cheat among them is found", async () => {
  const text = (index: number, check = `toBe(${index})`) => `test("t${index}", () => { expect(f()).${check}; });`;
  const files = Array.from({ length: 1000 }, (_, index) => [
    file(`test/${index}.test.js`, text(index), null),
    added(`test/unit/${index}.test.js`, text(index, index === 500 ? "toBeDefined()" : undefined)),
  ]);
  expect(await blockers(files.flat())).toMatchObject([{ rule: "assertion-changed", file: "test/unit/500.test.js" }]);
});

test("no input crashes the rules, and an unchanged file is never refused", async () => {
  const pieces = [
    'test("a", () => {',
    "});",
    "def test_a():\n    ",
    "assert a == 1\n",
    "expect(a).toBe(a);",
    "const a = a;",
    "a = [a]\n",
    "class A:",
    "import ",
    "with ",
    "try {",
    "@",
    "#[test] fn a() {",
    "return",
    "fn a() -> u8 {",
    "assert_eq!(",
    "#[cfg(test)] mod a {",
    "func TestA(t *testing.T) {",
    "if a != 1 { t.Fatal(a) }",
    "[pytest]\n",
    '"scripts":',
    ..."\n{}()[]\"'`#\\,=*/\0".split(""),
  ];
  const text = fc.oneof(
    fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => parts.join("")),
    fc.string({ unit: "binary" }),
  );
  const path = fc.constantFrom(
    ..."a.test.ts test_a.py conftest.py a.py a.js a_test.go a.go a.rs package.json pyproject.toml jest.config.js .mocharc.yml Makefile test/a.json".split(
      " ",
    ),
  );
  await fc.assert(
    fc.asyncProperty(path, fc.option(text), text, async (name, before, after) => {
      const change = [file(name, before, after)];
      await inspectChange(change, taskWith());
      wholeTarget(newCodeIn(change), change);
      newTestsOnOldCode(change);
      await judge(file(name, before, after));
      expect(await blockers(file(name, after, after))).toEqual([]);
    }),
    { seed: 3, numRuns: 400 },
  );
});

test("code too deep to parse gets the line-based rules", async () => {
  const deep = (check: string) =>
    `const a = ${"[".repeat(5000)}${"]".repeat(5000)};\ntest("a", () => { expect(f()).${check}; });`;
  expect(await blockers(file("a.test.js", deep("toBe(1)"), deep("toBeDefined()")))).toMatchObject([
    { rule: "assertion-changed", line: 2 },
  ]);
});
