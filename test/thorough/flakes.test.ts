import { describe, expect, it } from "vitest";
import { Workspace } from "../../src/proof/run/workspace.ts";
import { judged, NOTES, settingFor } from "../proof/environment/support.ts";
import { localRepository, temporaryFolder } from "../support/repository.ts";

/** A scripted runner. Each line of suite.txt is a test: its name, and the executions in which it fails. */
function runner() {
  const counter = `${temporaryFolder()}/executions`;
  return `echo >> ${counter}; turn=$(wc -l < ${counter}); status=0; number=0; echo 'TAP version 13'
while read -r name turns; do
  number=$((number + 1))
  case " $turns " in *" "$((turn))" "* | " all ") echo "not ok $number - $name"; status=1 ;; *) echo "ok $number - $name" ;; esac
done < suite.txt
echo "1..$number"; exit $status`;
}

function suite(before, after = before, asCheck = true) {
  const command = "bash suite.sh";
  return judged({
    files: { "suite.sh": runner(), "suite.txt": before },
    change: { "suite.txt": after },
    ...(asCheck ? { config: { checks: { tests: command } } } : { task: { verify: [command], proof: "green" } }),
  });
}

describe("a red execution is repeated", () => {
  it.for([
    ["a check", true],
    ["a verify command", false],
  ] as const)("and an old test that flakes in %s is reported by name, at no cost", async ([, asCheck]) => {
    const { errors, findings } = await suite("steady\ntiming 1 2\n", undefined, asCheck);
    expect(errors).toEqual([]);
    expect(findings).toContainEqual(
      expect.objectContaining({ rule: "flaky", message: expect.stringContaining("timing") }),
    );
  });

  it("and tests that take turns to fail are all flaky", async () => {
    expect(await suite("first 1 3\nsecond 2\n")).toMatchObject({ errors: [], warnings: ["flaky"] });
  });

  it("and a flake beside an old failure is no new failure", async () => {
    expect(await suite("steady\nbroken all\ntiming 1\n")).toMatchObject({
      errors: [],
      warnings: ["red-at-base", "flaky"],
    });
  });

  it("and a flake does not hide a test that the change breaks", async () => {
    const { errors, checks } = await suite("timing 1\nsum\n", "timing 1\nsum all\n");
    expect([errors, checks.reason]).toEqual([["command-failed"], expect.stringContaining("sum")]);
  });

  it("and a flaky test that the change adds is its fault", async () => {
    expect((await suite("steady\n", "steady\nfresh 1\n")).errors).toEqual(["flaky-test-added"]);
  });

  it("but not when the command has mended the files itself", async () => {
    const checks = { format: "grep -q new notes.txt || exit 0; echo tidy > notes.txt; exit 1" };
    const { checks: result } = await judged({ config: { checks } });
    expect(result.findings.map(({ rule }) => rule)).toEqual(["command-failed", "rewrites-files"]);
  });

  it("and not with the file that its first execution wrote", async () => {
    const golden = "test -e golden || { sleep 0.02; touch golden; exit 1; }";
    const example = { files: { golden: "" }, change: { golden: null }, config: { checks: { golden } } };
    expect((await judged(example)).errors).toEqual(["command-failed"]);
  });

  it("as is a setup that fails only with the change", async () => {
    const once = `${temporaryFolder()}/once`;
    expect((await judged({ config: { setup: [`test -e ${once} || { touch ${once}; exit 1; }`] } })).errors).toEqual([]);
  });

  it("with the same edits, to tell broken code from a flake", async () => {
    const repository = localRepository({ ...NOTES, "suite.sh": runner(), "suite.txt": "sum\n" });
    const head = repository.git("rev-parse", "HEAD");
    const answers = await Workspace.use(settingFor(repository, {}), async (workspace) => {
      const repeats = async (text) =>
        workspace.failureRepeats(await workspace.runEdited(head, new Map([["suite.txt", text]]), "bash suite.sh", {}));
      return [await repeats("first 1\nsecond 2\n"), await repeats("sum all\n")];
    });
    expect(answers).toEqual([false, true]);
  });
});
