import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { CONFIG_PATH } from "../../src/documents/config.ts";
import { RUNNER_PATH } from "../../src/setup/paths.ts";
import { CI_PATH, job, NODE_PROJECT, packageJson, project, workflow } from "../setup/support.ts";
import { briefwright } from "../support/cli.ts";
import { localRepository, temporaryFolder } from "../support/repository.ts";

const needingAction = ({ checks }) =>
  checks.filter(({ status }) => status === "warn" || status === "fail").map(({ name, detail }) => `${name}: ${detail}`);

async function doctorAfterInit(files) {
  const { run } = project(files);
  const { checks: commands } = (await run(["init", "--json"])).json();
  return { commands, ...(await run(["doctor", "--json"])).json() };
}

describe("doctor warns only of what needs action", () => {
  const database = { env: { DATABASE_URL: "postgres://localhost" }, services: { db: { image: "postgres" } } };
  it.for<[string, object, RegExp]>([
    ["Node with a pin", { ...NODE_PROJECT, ".nvmrc": "22\n" }, /^npm test/],
    [
      "Django with a database",
      {
        "requirements.txt": "django\n",
        [CI_PATH]: workflow({ test: job(["pip install -r requirements.txt", "python manage.py test"], database) }),
      },
      /^python manage.py test/,
    ],
    [
      "Rust with flags",
      { [CI_PATH]: workflow({ test: job(["cargo test"], { env: { RUSTFLAGS: "-Dwarnings" } }) }) },
      /^cargo test/,
    ],
    ["Go", { "go.mod": "module shop\n", "shop_test.go": "" }, /^go test/],
    ["Java", { "pom.xml": "<project></project>" }, /^mvn .*test/],
    ["Ruby", { Gemfile: 'gem "rspec"\n', "spec/shop_spec.rb": "" }, /^bundle exec rspec/],
    [
      "PHP",
      { "composer.json": packageJson({ test: "phpunit" }, { "require-dev": { "phpunit/phpunit": "^11" } }) },
      /^composer .*test/,
    ],
    [
      ".NET",
      { "Shop.sln": "", "tests/Shop.Tests.csproj": "<TargetFramework>net8.0</TargetFramework>" },
      /^dotnet test/,
    ],
  ])("and so of nothing after an unedited init: %s", async ([, files, tests]) => {
    const report = await doctorAfterInit(files);
    expect([report.commands.tests, needingAction(report)]).toEqual([expect.stringMatching(tests), []]);
  });

  it("and not of variables that arrive anyway, or of a secret that the config asks for", async () => {
    const runner = {
      env: { RUSTFLAGS: "-Dwarnings", STRIPE_KEY: "${{ secrets.TEST_KEY }}", FORGOTTEN: "1" },
      steps: [{ run: 'echo "PORT=80" >> "$GITHUB_ENV"' }],
    };
    const config = { checks: { tests: "npm test" }, command_env: ["STRIPE_KEY", "GITHUB_REF", "TZ", "PORT", "UNSET"] };
    const files = { ...NODE_PROJECT, [RUNNER_PATH]: stringify(runner), [CONFIG_PATH]: stringify(config) };
    const report = await doctorAfterInit(files);
    expect(needingAction(report)).toEqual([
      "variables: The config names UNSET, and the work job does not set it.\nThe config names UNSET, and the verify job does not set it.",
      "runner: The jobs set FORGOTTEN, which no command receives.",
    ]);
    expect(report.checks).toContainEqual({
      name: "permissions",
      status: "pass",
      detail: expect.stringContaining("can read TEST_KEY"),
    });
  });

  it.for([
    ["git log -1", "pass"],
    ["git describe", "fail"],
  ])("and of a shallow clone only if a command fails in it: %s", async ([command, status]) => {
    const origin = localRepository({ [CONFIG_PATH]: stringify({ checks: { version: command } }) });
    origin.git("tag", "-am", "First", "v1");
    origin.commit({ "a.txt": "" });
    const cwd = temporaryFolder();
    execFileSync("git", ["clone", "--quiet", "--depth=1", `file://${origin.dir}`, cwd]);
    const { checks } = (await briefwright(["doctor", "--run", "--json"], { cwd })).json();
    expect(checks).toContainEqual(expect.objectContaining({ name: "history", status }));
  });
});
