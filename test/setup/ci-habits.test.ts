import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { job, learnFrom, packageJson } from "./support.ts";

// Each case is a habit of public repositories' workflows that init once misread.

const use = (uses, inputs = {}) => ({ uses, with: inputs });
const node = (scripts) => ({ "package.json": packageJson(scripts), "package-lock.json": "{}" });
const PYTEST = "pip install pytest coverage tox";
const PIP = "python -m pip install";
const CHOOSING = "mode=fast\nif [ -f slow ]; then\n  mode=slow\nfi\n./prepare $mode";
const HOOKS = "repos:\n- { repo: ruff, rev: v0.9.1, hooks: [{ id: ruff }] }\n";

describe("one job", () => {
  it.for<[string, unknown[], object, string[], object]>([
    ["-v is verbose to a test runner", ["node -v", PYTEST, "pytest -v"], {}, [PYTEST], { tests: "pytest -v" }],
    [
      "coverage's own flags come before the runner",
      [PYTEST, "coverage run --debug config $FLAGS -m pytest"],
      {},
      [PYTEST],
      { tests: "coverage run --debug config $FLAGS -m pytest" },
    ],
    [
      "an action only wraps the command",
      [PYTEST, use("acme/problem-matcher-wrap@v4", { run: "tox -e py" })],
      {},
      [PYTEST],
      { tests: "tox -e py" },
    ],
    [
      "a tox environment prepares nothing",
      [PYTEST, "tox -e apicheck", "tox -e py"],
      { "tox.ini": "[testenv:apicheck]\ncommands = mkdir out\n" },
      [PYTEST],
      { tests: "tox -e py" },
    ],
    [
      "hatch runs a program, and then a script",
      ["pip install hatch", "hatch run test:python -m pip install redis", "hatch run test:all"],
      {},
      ["pip install hatch", "hatch run test:python -m pip install redis"],
      { tests: "hatch run test:all" },
    ],
    [
      "scripts build the tests, measure them again, or time them",
      ["npm ci", "npm run build:test", "npm test", "npm run coverage", "npm run test:performance"],
      node({ "build:test": "rollup", test: "jest", coverage: "jest --coverage", "test:performance": "node a.js" }),
      ["npm ci", "npm run build:test"],
      { tests: "npm test" },
    ],
    [
      "a suite has many named parts",
      ["npm ci", ...["a", "b", "c", "d"].map((part) => `npm run test:${part}`)],
      node({ "test:a": "jest a", "test:b": "jest b", "test:c": "jest c", "test:d": "jest d" }),
      ["npm ci"],
      {
        tests: "npm run test:a",
        "tests-b": "npm run test:b",
        "tests-c": "npm run test:c",
        "tests-d": "npm run test:d",
      },
    ],
    [
      "steps only show something, benchmark, or check in an unknown way",
      [
        "make check-headers",
        { name: "Print the host", run: "go test -run Host" },
        "go test ./...",
        "go test -run=^$ -bench . ./...",
      ],
      {},
      [],
      { tests: "go test ./..." },
    ],
    [
      "Cargo tests one package after another",
      ["a", "b", "c", "d"].map((name) => `cargo test -p ${name}`),
      {},
      [],
      {
        tests: "cargo test -p a",
        "tests-cargo": "cargo test -p b",
        "tests-2": "cargo test -p c",
        "tests-3": "cargo test -p d",
      },
    ],
    [
      "a branch chooses the command, and tox's plug-in is told the version",
      [CHOOSING, { env: { TOX_GH_MAJOR_MINOR: "3.13", TOXENV: "py313" }, run: "tox" }],
      {},
      [`${PIP} tox`, CHOOSING],
      { tests: "TOX_GH_MAJOR_MINOR=3.13 TOXENV=py tox" },
    ],
    [
      "the target is in a variable",
      [{ env: { GOAL: "suite" }, run: 'make -- "${GOAL:?is empty}"' }],
      { Makefile: "all:\n\tgo build\nsuite:\n\tgo test\n" },
      [],
      { tests: 'make -- "${GOAL:?is empty}"' },
    ],
    [
      "Gradle stamps a computed version and publishes a scan",
      ["./gradlew -Pversion=${{ steps.version.outputs.value }} check --scan"],
      {},
      [],
      { tests: "./gradlew check" },
    ],
    [
      "findings are piped to GitHub, and root copies a file of the checkout",
      ["composer install", "sudo cp a.dist a.php", "vendor/bin/phpcs | cs2pr", "vendor/bin/phpunit"],
      {},
      ["composer install", "cp a.dist a.php"],
      { lint: "vendor/bin/phpcs", tests: "vendor/bin/phpunit" },
    ],
    [
      "a report would hide the exit status, and go fmt would rewrite",
      ["uvx zizmor --format=sarif . > out.sarif", "diff <(echo -n) <(go fmt ./...)", "go test"],
      {},
      ["python -m pip install uv"],
      { format: 'test -z "$(gofmt -l .)"', security: "uvx zizmor .", tests: "go test" },
    ],
    [
      "helpers of outside services are fetched or started",
      [
        "curl -o up https://codecov.test/up",
        "npx nx-cloud start-ci-run",
        "cargo clippy --target x86_64-pc-windows-msvc",
        "cargo test",
      ],
      {},
      [],
      { tests: "cargo test" },
    ],
    [
      "pre-commit runs at its own service",
      [PYTEST, "pytest"],
      { ".pre-commit-config.yaml": `ci: {}\n${HOOKS}` },
      [PYTEST, "python -m pip install ruff==0.9.1"],
      { lint: "ruff check", tests: "pytest" },
    ],
    [
      "pre-commit runs nowhere",
      [PYTEST, "pytest"],
      { ".pre-commit-config.yaml": HOOKS },
      [PYTEST],
      { tests: "pytest" },
    ],
  ])("%s", ([, steps, files, setup, checks]) => {
    const learned = learnFrom({ test: job(steps as string[]) }, files);
    expect([learned.setup, learned.checks]).toEqual([setup, checks]);
  });

  it("a script that collects a status and fails at its end can still fail", () => {
    const script = "set -u\nstatus=0\nfor part in a b; do\n  go test ./$part || status=1\ndone\nexit $status";
    const { tests } = learnFrom({ test: job([script]) }).checks;
    const statusWith = (go) => spawnSync("bash", ["-ec", `go() { ${go}; }\n${tests}`]).status;
    expect([statusWith("true"), statusWith("false")]).toEqual([0, 1]);
  });

  it("gives the machine both of its JDKs and its database, and nothing that comes after the checks", () => {
    const java = (version) => use("actions/setup-java@v5", { "java-version": version });
    const database = "docker compose --profile all up -d";
    const { runner } = learnFrom({ test: job([java(8), java(21), database, "mvn verify", "sudo dpkg -i a.deb"]) });
    expect(runner.steps!.map((step) => step.run ?? step.with!["java-version"])).toEqual(["8", "21", database]);
  });

  it("takes a cell of the matrix before one that is included for a special case", () => {
    const include = [{ ruby: "4.0", specs: "spec/plugin" }];
    const strategy = { matrix: { ruby: ["3.4", "4.0"], specs: ["spec --tag=~slow"], include } };
    const { checks } = learnFrom({
      test: job(["bundle install", "bundle exec rspec ${{ matrix.specs }}"], { strategy }),
    });
    expect(checks).toEqual({ tests: "bundle exec rspec spec --tag=~slow" });
  });
});

describe("several jobs", () => {
  const rust = (channel) => use(`dtolnay/rust-toolchain@${channel}`);
  const php = (tools) => use("shivammathur/setup-php@v2", { "php-version": "8.4", tools });

  it("a formatter on nightly Rust gets it beside the tests' toolchain, which an example's pin does not overrule", () => {
    const { checks, runner } = learnFrom(
      { test: job([rust("stable"), "cargo test"]), style: job([rust("nightly"), "cargo fmt --check"]) },
      { "Cargo.toml": "", "demo/Cargo.toml": "", "demo/rust-toolchain": "1.70" },
    );
    expect(checks).toEqual({ format: "RUSTUP_TOOLCHAIN=nightly cargo fmt --check", tests: "cargo test" });
    expect(runner.steps!.map(({ run }) => run)).toEqual([
      expect.stringMatching(/rustup default stable$/),
      "rustup toolchain install nightly --component clippy,rustfmt",
    ]);
  });

  it("the tools of each are installed, and none takes a package away from another", () => {
    const { checks, runner } = learnFrom({
      test: job([php("composer:v2"), "composer install", "vendor/bin/phpunit"]),
      types: job([php("composer, phpstan"), "phpstan"]),
      mess: job(["composer remove --dev phpunit/phpunit", "vendor/bin/phpmd src"]),
    });
    expect([checks, runner.steps!.map((step) => step.with!.tools)]).toEqual([
      { types: "phpstan", tests: "vendor/bin/phpunit" },
      ["composer:v2, phpstan"],
    ]);
  });

  it("the suite is preferred to a script that is only called a test, and to one for another runtime", () => {
    const { checks } = learnFrom(
      {
        test_order: job(["node test_order.js"]),
        deno: job(["npm run test:deno"]),
        current: job(["npm ci", "npm run test:node"]),
      },
      { ...node({ "test:deno": "deno test", "test:node": "mocha" }), "test_order.js": "" },
    );
    expect(checks).toEqual({ tests: "npm run test:node" });
  });

  it.for<[string, object]>([
    ["java-preview", job(["mvn verify -Ppreview"], { strategy: { matrix: { java: [27, 28] } } })],
    ["codeql", job(["mvn package"])],
    ["coverage", job(["mvn verify -Pcoverage"])],
  ])("the job `java` is preferred to %s", ([name, other]) => {
    const java = job(["mvn clean", "mvn verify"], { strategy: { matrix: { os: ["ubuntu-latest"] } } });
    expect(learnFrom({ [name]: other, java })).toMatchObject({ setup: [], checks: { tests: "mvn verify" } });
  });

  it("one that edits a manifest gives way to the manifests", () => {
    const test = job(["sed -i s/2021/2018/ Cargo.toml", "cargo test --lib"]);
    expect(learnFrom({ test }, { "Cargo.toml": "", "src/lib.rs": "" }).checks.tests).toBe("cargo test");
  });

  it("one on macOS is used unless it needs a Mac, and so is a linter that names its own Rust", () => {
    const onMac = (...steps) => job(steps, { "runs-on": "macos-latest" });
    const { checks, runner } = learnFrom({
      audit: onMac("brew install cargo-audit", "cargo audit"),
      clippy: job(["rustup update beta", "cargo +beta clippy"]),
      test: onMac("cargo test --all"),
    });
    expect([checks, runner["runs-on"]]).toEqual([{ lint: "cargo +beta clippy", tests: "cargo test --all" }, undefined]);
  });

  it("a later one does not replace the tests' tox, and a fragment of its script does not become setup", () => {
    const tidy = 'go mod tidy\nif [ -z "$(git status -s)" ]; then\n  exit 0\nfi\nexit 1';
    const { setup, checks } = learnFrom({
      test: job(["pip install tox-uv", "tox -e py"]),
      lint: job([tidy, 'pip install "tox<4"', "tox -e lint"]),
    });
    expect([setup, checks]).toEqual([["pip install tox-uv"], { lint: "tox -e lint", tests: "tox -e py" }]);
  });

  it("labels may come as a list from the matrix, and nightly Rust that is only installed makes no job special", () => {
    const strategy = { matrix: { os: [{ labels: ["windows-latest"] }, { labels: ["ubuntu-24.04"] }] } };
    const { checks, runner } = learnFrom({
      coverage: job(["cargo tarpaulin"]),
      test: job(["rustup toolchain install nightly", "cargo test"], { strategy, "runs-on": "${{ matrix.os.labels }}" }),
    });
    expect([checks, runner["runs-on"]]).toEqual([{ tests: "cargo test" }, "ubuntu-24.04"]);
  });

  it("a job's name tells what its one unknown command is, or that another repository lints", () => {
    const test = job(["go test ./..."]);
    const lintOf = (lint) => learnFrom({ test, lint }, { "go.mod": "module a\n" }).checks.lint;
    expect(lintOf(job(["go run ./inspect"]))).toBe("go run ./inspect");
    expect(lintOf({ uses: "acme/shared/.github/workflows/go.yml@v1" })).toBe("go vet ./...");
  });

  it("the formatter comes before a check that builds, since CI gave each a copy of its own", () => {
    const files = node({ attw: "tsc && attw --pack .", format: "biome format", test: "jest" });
    const jobs = Object.fromEntries(
      ["attw", "format", "test"].map((name) => [name, job(["npm ci", `npm run ${name}`])]),
    );
    expect(Object.values(learnFrom(jobs, files).checks)).toEqual(["npm run format", "npm run attw", "npm run test"]);
  });

  it("a release's build adds nothing to the manifests' tests", () => {
    const { checks } = learnFrom({ build: job(["cargo build --release"]) }, { "Cargo.toml": "", "src/main.rs": "" });
    expect([checks.tests, checks.build]).toEqual(["cargo test", undefined]);
  });

  it("with CI on Windows alone, .NET's tests are held to a target that Linux runs", () => {
    const files = {
      "Shop.sln": "",
      "tests/Shop.Tests.csproj": "<Project><TargetFrameworks>net48;net10.0;net8.0</TargetFrameworks></Project>",
    };
    const { checks } = learnFrom({ test: job(["dotnet test"], { "runs-on": "windows-latest" }) }, files);
    expect(checks.tests).toBe("dotnet test Shop.sln --framework net10.0");
  });
});
