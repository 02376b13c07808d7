import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { cellsOf } from "../../src/setup/ci/matrix.ts";
import { standalone } from "../../src/setup/commands/command.ts";
import { statementsOf } from "../../src/setup/commands/statements.ts";
import { learn } from "../../src/setup/learn/learn.ts";
import { repositoryOf } from "../../src/setup/repository.ts";
import { CI_PATH, job, learnFrom, packageJson, workflow } from "./support.ts";

const PIP = "python -m pip install";
const node = (scripts) => ({ "package.json": packageJson(scripts) });
const setupNode = (version) => ({ uses: "actions/setup-node@v3", with: { "node-version": version, cache: "npm" } });
const matrix = (cells) => ({ strategy: { matrix: cells } });

describe("a matrix", () => {
  it("is expanded as GitHub does it", () => {
    const written = {
      os: ["a", "b"],
      v: "${{ fromJSON('[1, 2]') }}",
      exclude: [{ os: "b", v: 1 }],
      include: [{ mode: "x" }, { os: "a", v: 2, mode: "y" }, { os: "c" }],
    };
    expect(cellsOf(written, {})).toEqual([
      { os: "a", v: 1, mode: "x" },
      { os: "a", v: 2, mode: "y" },
      { os: "b", v: 2, mode: "x" },
      { os: "c" },
    ]);
  });

  const test = job(
    [
      setupNode("${{ matrix.node }}"),
      "npm ci",
      { if: "matrix.lint", run: "npm run lint" },
      { if: "runner.os == 'Windows'", run: "npm run other" },
      "npm test",
    ],
    {
      "runs-on": "${{ matrix.os }}",
      ...matrix({
        os: ["windows-latest", "ubuntu-24.04"],
        node: [18, 20, 22, 23, 24, "nightly"],
        exclude: [{ os: "ubuntu-24.04", node: 24 }],
        include: [{ node: 18, lint: true }],
      }),
    },
  );
  const files = node({ test: "jest", lint: "eslint ." });

  it("gives its newest ordinary cell on Linux, with the checks that only other cells run, and no cache", () => {
    expect(learnFrom({ test }, files)).toMatchObject({
      setup: ["npm ci"],
      checks: { lint: "npm run lint", tests: "npm test" },
      runner: {
        "runs-on": "ubuntu-24.04",
        steps: [{ uses: "actions/setup-node@v6", with: { "node-version": "22", "package-manager-cache": false } }],
      },
    });
  });

  it.for([
    ["20.11.0", { "node-version": "20" }],
    ["16", { "node-version-file": ".nvmrc" }],
  ] as const)("yields to the pin %s", ([pin, inputs]) => {
    expect(learnFrom({ test }, { ...files, ".nvmrc": pin }).runner.steps![0]!.with).toEqual({
      ...inputs,
      "package-manager-cache": false,
    });
  });
});

it("the plain job is preferred to one for old versions, one that alters the project, and one that needs a database", () => {
  const jobs = {
    legacy: job(["go test ./old"]),
    altered: job(["sed -i s/a/b/ go.mod", "go test ./altered"]),
    mysql: job(["go test ./db"], { services: { db: { image: "mysql" } } }),
    plain: job(["go test ./..."]),
    behind: job(["go vet ./..."], {
      needs: "changes",
      if: "needs.changes.outputs.go == 'true' && github.repository == 'a/b'",
    }),
    labelled: job(["govulncheck ./..."], { if: "contains(github.event.pull_request.labels.*.name, 'scan')" }),
  };
  expect(learnFrom(jobs).checks).toEqual({ lint: "go vet ./...", tests: "go test ./..." });
});

it("a manager is installed before the manifests' commands need it, and a job that commits fixes gives no check", () => {
  const jobs = {
    lint: job([{ uses: "astral-sh/setup-uv@v6" }, "uv run mypy"]),
    tidy: job(["pip install black", "black .", "git push"]),
  };
  const { setup, checks } = learnFrom(jobs, {
    "uv.lock": "",
    "pyproject.toml": '[dependency-groups]\ndev = ["pytest", "mypy"]',
  });
  expect([setup, checks]).toEqual([
    [`${PIP} uv`, "uv sync"],
    { types: "uv run mypy", tests: "uv run python -m pytest" },
  ]);
});

it("variables of three levels, services and folders reach the commands", () => {
  const steps = [
    'echo "STAGE=ci" >> $GITHUB_ENV',
    "sudo apt-get install -y libpq-dev",
    { run: "pip install --user -r requirements.txt", env: { PIP_NO_DEPS: 1 } },
    { run: "cd ../web\nnpm ci && npm run lint" },
    {
      run: "pytest --basetemp=$GITHUB_WORKSPACE/t",
      env: { DB: "postgres://u@localhost:${{ job.services.db.ports[5432] }}/${{ env.NAME }}", NODE_ENV: "test" },
    },
  ];
  const test = job(steps, {
    env: { NAME: "job" },
    defaults: { run: { "working-directory": "api" } },
    services: { db: { image: "postgres:17", ports: [5432], env: { POSTGRES_USER: "u" } } },
  });
  const files = { "api/requirements.txt": "pytest", "web/package.json": packageJson({ lint: "eslint ." }) };
  expect(learnFrom({ test }, files, { env: { NAME: "workflow", TZ: "UTC", FORCE_COLOR: 1 } })).toMatchObject({
    setup: ["cd api && PIP_NO_DEPS=1 pip install -r requirements.txt", "cd web && npm ci"],
    checks: {
      lint: "cd web && npm run lint",
      tests: "cd api && NODE_ENV=test pytest --basetemp=$(git rev-parse --show-toplevel)/t",
    },
    runner: {
      env: { NAME: "job", TZ: "UTC", STAGE: "ci", DB: "postgres://u@localhost:5432/job" },
      services: { db: { image: "postgres:17", ports: ["5432:5432"], env: { POSTGRES_USER: "u" } } },
      steps: [{ run: "cd api && sudo apt-get install -y libpq-dev" }],
    },
  });
});

it("local composite actions and reusable workflows are opened, with their inputs, and one that calls itself ends", () => {
  const called = job([
    { uses: "$/.github/actions/prepare", with: { version: "${{ inputs.node }}" } },
    { if: "inputs.slow", run: "npm run test:slow" },
    "npm test",
  ]);
  const steps = [
    setupNode("${{ inputs.version }}"),
    { run: "${{ inputs.install }}", shell: "bash" },
    { uses: "./.github/actions/prepare" },
  ];
  const learned = learnFrom(
    { test: { uses: "./.github/workflows/called.yml", with: { node: 22 } } },
    {
      ...node({ test: "jest", "test:slow": "jest" }),
      ".github/workflows/called.yml": workflow(
        { test: called },
        { on: { workflow_call: { inputs: { node: {}, slow: { default: false } } } } },
      ),
      ".github/actions/prepare/action.yml": stringify({
        inputs: { install: { default: "npm ci" } },
        runs: { using: "composite", steps },
      }),
    },
  );
  expect([learned.setup, learned.checks, learned.runner.steps![0]!.with!["node-version"]]).toEqual([
    ["npm ci"],
    { tests: "npm test" },
    "22",
  ]);
});

describe("the commands of", () => {
  const use = (uses, inputs = {}) => ({ uses, with: inputs });
  it.for<[string, unknown[], object, string[], object]>([
    [
      "pnpm, with a build that the tests need and a security scan",
      [
        use("pnpm/action-setup@v4", { version: 9, run_install: true }),
        "pnpm audit",
        "pnpm build",
        "pnpm -r test --shard=1/4",
        "pnpm docs",
      ],
      node({ build: "tsc", docs: "typedoc" }),
      ["npm install --global pnpm@9", "pnpm install", "pnpm build"],
      { security: "pnpm audit", tests: "pnpm -r test" },
    ],
    [
      "scripts that are told apart by what they run",
      ["yarn", "yarn one", "yarn two", "yarn tsc"],
      node({ one: "run-s one:*", "one:a": "eslint .", two: "c8 mocha" }),
      ["npm install --global yarn", "yarn"],
      { lint: "yarn one", types: "yarn tsc", tests: "yarn two" },
    ],
    [
      "uv and ruff's action",
      [
        use("astral-sh/setup-uv@v6"),
        use("astral-sh/ruff-action@v3", { version: "0.9.1" }),
        "uv run --python 3.13 --group test pytest",
      ],
      { "pyproject.toml": '[dependency-groups]\ntest = ["pytest"]' },
      [`${PIP} uv`, `${PIP} ruff==0.9.1`],
      { lint: "ruff check .", tests: "uv run --group test pytest" },
    ],
    [
      "Poetry and Django",
      [
        use("snok/install-poetry@v1"),
        "poetry install",
        "source $VENV\n. .venv/bin/activate\npython manage.py migrate\npython manage.py test",
      ],
      {},
      [`${PIP} pipx`, "pipx install poetry", "poetry install", "python manage.py migrate"],
      { tests: "python manage.py test" },
    ],
    [
      "tox and nox",
      ["pip install tox nox", "tox -e a", "nox -s b", "tox -e py312", "tox -e docs"],
      {
        "tox.ini": "[testenv]\ncommands = pytest\n[testenv:a]\ncommands = mypy",
        "noxfile.py": 'def b(session):\n  session.run("bandit", "-r")',
      },
      ["pip install tox nox"],
      { types: "tox -e a", security: "nox -s b", tests: "tox -e py" },
    ],
    [
      "a Makefile and a shell script",
      ["make", "make all", "./ci.sh"],
      {
        Makefile: "GO := go\nfirst:\n\t$(GO) mod download\nall: part\npart:\n\t@$(GO) test ./...\n",
        "ci.sh": "set -e\ngo vet ./...",
      },
      ["make"],
      { lint: "./ci.sh", tests: "make all" },
    ],
    [
      "Go with golangci-lint's action",
      [use("golangci/golangci-lint-action@v6", { version: "v1.64" }), 'test -z "$(gofmt -l .)"', "go test ./..."],
      {},
      [],
      {
        lint: "GOTOOLCHAIN=auto go run github.com/golangci/golangci-lint/cmd/golangci-lint@v1.64 run",
        format: 'test -z "$(gofmt -l .)"',
        tests: "go test ./...",
      },
    ],
    [
      "Rust",
      [use("taiki-e/install-action@nextest"), use("actions-rs/cargo@v1", { command: "clippy" }), "cargo nextest run"],
      {},
      ["cargo install --locked cargo-nextest"],
      { lint: "cargo clippy", tests: "cargo nextest run" },
    ],
    [
      "Maven",
      ["./mvnw install -DskipTests", "./mvnw verify", "./mvnw deploy"],
      {},
      ["./mvnw install -DskipTests"],
      { tests: "./mvnw verify" },
    ],
    [
      "Gradle",
      ["chmod +x gradlew", "./gradlew spotlessCheck", "./gradlew build"],
      {},
      ["chmod +x gradlew"],
      { lint: "./gradlew spotlessCheck", tests: "./gradlew build" },
    ],
    [
      "Ruby",
      [use("ruby/setup-ruby@v1", { "bundler-cache": true }), "bundle exec brakeman", "bundle exec rake"],
      {},
      ["bundle install"],
      { security: "bundle exec brakeman", tests: "bundle exec rake" },
    ],
    [
      "PHP",
      [use("ramsey/composer-install@v3"), "composer one", "vendor/bin/phpunit"],
      { "composer.json": '{"scripts":{"one":["@two"],"two":"phpstan"}}' },
      ["composer install --no-interaction"],
      { types: "composer one", tests: "vendor/bin/phpunit" },
    ],
    [
      ".NET",
      ["dotnet restore", "dotnet build", "dotnet test --no-build"],
      {},
      ["dotnet restore"],
      { build: "dotnet build", tests: "dotnet test" },
    ],
    [
      "a job that swaps a dependency's version, and later tests again without one",
      [
        "npm ci",
        "npm i typescript@next",
        "npx playwright install --with-deps chromium",
        "npm test",
        "npm uninstall yaml",
        "npm run test:bare",
      ],
      { "package.json": packageJson({ test: "jest", "test:bare": "jest" }, { devDependencies: { typescript: "5" } }) },
      ["npm ci", "npx playwright install chromium"],
      { tests: "npm test" },
    ],
    [
      "a script whose later lines need one that cannot be copied",
      ['for v in a; do V=${{ steps.x.outputs.y }}; done\n./get "$V"', "cd /tmp && ./other", "go test"],
      {},
      [],
      { tests: "go test" },
    ],
    [
      "golangci-lint's action where it only installs",
      [use("golangci/golangci-lint-action@v8", { "install-only": true }), "make lint", "go test"],
      { Makefile: "lint:\n\tgolangci-lint run" },
      [expect.stringMatching(/go install .*v2.*golangci-lint@latest$/)],
      { lint: "make lint", tests: "go test" },
    ],
    [
      "a job that installs by an action from elsewhere, and gets Node from nvm",
      ["nvm install --default 22", use("acme/prepare@v1"), "npm test"],
      { ...node({ test: "jest" }), "package-lock.json": "jest" },
      ["npm ci"],
      { tests: "npm test" },
    ],
    [
      "Poetry from its install script, with tasks of poe",
      [
        "curl -sS https://install.python-poetry.org | python -",
        "poetry install --sync",
        "poetry run poe one",
        "poetry run poe two",
      ],
      {
        "pyproject.toml":
          '[tool.poetry.dependencies]\npytest = "*"\n[tool.poe.tasks]\none = "gofmt -w ."\ntwo = ["three"]\nthree = { cmd = "pytest" }',
      },
      [`${PIP} pipx && pipx install poetry`, "poetry install"],
      { tests: "poetry run poe two" },
    ],
    [
      "a step between checks that is only partly understood",
      ["go vet", "mkdir bin\nfetch-tool > bin/t\nchmod +x bin/t", "go test"],
      {},
      [],
      { lint: "go vet", tests: "go test" },
    ],
    [
      "uv with an environment of the project's own",
      ["uv venv", "uv pip install pytest", "source .venv/bin/activate\npython -m pytest"],
      {},
      [`${PIP} uv`, "uv venv", "VIRTUAL_ENV=.venv uv pip install pytest"],
      { tests: "source .venv/bin/activate && python -m pytest" },
    ],
    [
      "a job that goes on to test what it deployed",
      ["go test", "kubectl apply", "go test ./live"],
      {},
      [],
      { tests: "go test" },
    ],
    [
      "tests in the background, and a step in another language",
      [{ run: "import os", shell: "python" }, "go test & ./size"],
      {},
      [],
      { tests: "go test" },
    ],
    [
      "a job that downloads what another has built, and asks it whether anything changed",
      [
        "npm ci",
        use("actions/download-artifact@v7", { name: "dist" }),
        { env: { GO: "${{ needs.a.outputs.b == 'true' }}" }, if: "env.GO == 'true'", run: "npm run test:ci" },
      ],
      node({ build: "tsup", "test:ci": "jest" }),
      ["npm ci", "npm run build"],
      { tests: "npm run test:ci" },
    ],
    [
      "a stack that is known only by a step's name",
      [{ name: "Run the tests", run: "busted" }],
      {},
      [],
      { tests: "busted" },
    ],
  ])("%s", ([, steps, files, setup, checks]) => {
    const learned = learnFrom({ test: job(steps as string[]) }, files);
    expect([learned.setup, learned.checks]).toEqual([setup, checks]);
  });
});

describe("what is left out, and named:", () => {
  it("secrets, wherever they stand", () => {
    const token = `ghp_${"a1".repeat(18)}`;
    const steps = [
      { uses: "actions/setup-node@v6", with: { "node-version": 22, token: "${{ github.token }}" } },
      "echo '//registry/:_authToken=${{ secrets['NPM'] }}' > .npmrc",
      { run: "./fetch-data", env: { KEY: "${{ secrets.KEY }}" } },
      'curl -H "key: $SHARED" localhost',
      `./login ${token}`,
      { run: "go test ./...", env: { LITERAL: token, URL: "${{ secrets.URL || 'local' }}", OPENAI_API_KEY: "dummy" } },
    ];
    const services = {
      db: { image: "postgres", credentials: { password: "${{ secrets.P }}" }, env: { PASS: "${{ secrets.DB }}" } },
    };
    const { omitted, leftOut, ...copied } = learnFrom(
      { test: job(steps, { services }) },
      {},
      { env: { SHARED: "a${{ secrets.SHARED }}" } },
    );
    expect(JSON.stringify(copied)).not.toMatch(/secrets|ghp_|token|fetch-data|curl/i);
    // Named in command_env, the model's key of the work job would reach the tests.
    expect([copied.runner.env, copied.checks]).toEqual([
      { URL: "local" },
      { tests: "OPENAI_API_KEY=dummy go test ./..." },
    ]);
    for (const name of ["NPM", "fetch-data", "curl", "login", "LITERAL", "SHARED", "PASS", "credentials"])
      expect(omitted.join()).toContain(name);
    expect(JSON.stringify(leftOut)).not.toContain(token);
  });

  it("whatever deploys or publishes, even by way of a script and before the tests", () => {
    const steps = [
      "npm ci",
      "npm run prepare-all",
      "./ship.sh",
      "docker push a",
      { uses: "peaceiris/actions-gh-pages@v4" },
      "npm test && npm publish",
    ];
    const files = {
      ...node({ "prepare-all": "tsc && npm run up", up: "wrangler deploy", test: "jest" }),
      "ship.sh": "git push",
    };
    const { setup, checks, runner, omitted } = learnFrom(
      { test: job(steps), out: job(["twine upload dist/*"]) },
      files,
    );
    expect([setup, checks, runner]).toEqual([["npm ci"], { tests: "npm test" }, {}]);
    expect(omitted.filter((line) => line.endsWith("it deploys or publishes"))).toHaveLength(6);
  });

  it("a check that may fail, a tool that only an unknown action installs, and a lasting runner", () => {
    const steps = [
      { uses: "acme/tools@v1" },
      "staticcheck ./...",
      { run: "go vet ./...", "continue-on-error": true },
      "go test ./...",
    ];
    const { checks, runner, omitted } = learnFrom({ test: job(steps, { "runs-on": ["self-hosted", "linux"] }) });
    expect([checks, runner["runs-on"]]).toEqual([{ tests: "go test ./..." }, undefined]);
    expect(omitted.join("\n")).toMatch(
      /acme\/tools.*go vet.*even if it fails.*installs staticcheck.*the runner self-hosted/s,
    );
  });

  it("a CI that is elsewhere or only on Windows, for which the manifests stand in", () => {
    const jobs = {
      far: { uses: "acme/ci/.github/workflows/a.yml@v1" },
      win: job(["go test ./w"], { "runs-on": "windows-latest" }),
    };
    const { checks, sources, omitted } = learnFrom(jobs, node({ test: "node --test" }));
    expect([checks, sources]).toEqual([{ tests: "npm test" }, ["manifests"]]);
    expect(omitted.join()).toMatch(/far.*another repository.*win.*Linux/);
  });
});

describe("no check rewrites files:", () => {
  it.for([
    ["black .", "black --check ."],
    ["ruff check --fix --exit-non-zero-on-fix", "ruff check"],
    ["cargo fmt --all", "cargo fmt --check --all"],
    ["npx prettier --write .", "npx prettier --check ."],
    ["bundle exec rubocop -A", "bundle exec rubocop"],
    ["vendor/bin/php-cs-fixer fix", "vendor/bin/php-cs-fixer fix --dry-run"],
    ["npm run lint", "npx eslint src"],
    ["make fmt", undefined],
    ["gofmt -w .", undefined],
  ])("%s becomes %s", ([command, expected]) => {
    const files = { ...node({ lint: "eslint --fix src" }), Makefile: "fmt:\n\tblack ." };
    const { checks, omitted } = learnFrom(
      { test: job(["pip install black ruff; npm ci; bundle; composer install", command!, "go test"]) },
      files,
    );
    expect(checks.lint ?? checks.format).toBe(expected);
    expect(omitted.join().includes("rewrites files")).toBe(!expected);
  });

  it("pre-commit becomes the commands of its hooks, in their versions and on their files", () => {
    const repos = [
      {
        repo: "a",
        rev: "v0.9.1",
        hooks: [
          { id: "ruff", args: ["--fix"] },
          { id: "ruff-format", exclude: "(?x)^( a/ | b/ )" },
        ],
      },
      { repo: "b", rev: "v6.0.0", hooks: [{ id: "trailing-whitespace" }] },
    ];
    const jobs = { test: job(["go test"]), lint: job([{ uses: "pre-commit/action@v3.0.1" }]) };
    expect(learnFrom(jobs, { ".pre-commit-config.yaml": stringify({ repos }) })).toMatchObject({
      setup: [`${PIP} ruff==0.9.1`],
      checks: {
        lint: "ruff check",
        format: expect.stringMatching(/^git ls-files '\*\.py' \| grep -Ev '\^\(a\/\|b\/\)' .* ruff format --check/),
      },
      omitted: [expect.stringContaining("trailing-whitespace")],
    });
  });
});

describe("shell text", () => {
  it.for<[string, string[]]>([
    ["# a; b\na \\\n  b && c # it's\nd > e", ["a b", "c", "d > e"]],
    ["if a; then\n b\nfi\nfor x in y; do z; done; c", ["if a; then\n b\nfi", "for x in y; do z; done", "c"]],
    ["a && b || c\n[ -f d ] && e\nf |\n g", ["a && b || c", "[ -f d ] && e", "f |\n g"]],
    ["(a; b) && echo 'c; d'", ["(a; b)", "echo 'c; d'"]],
    ["cat <<END\na; b\nEND", ["cat <<END\na; b\nEND"]],
  ])("%j is split where the shell would", ([script, statements]) => {
    expect(statementsOf(script)).toEqual(statements);
  });

  it("gives a command any variable's value as it was", () => {
    const values = fc.sample(fc.string({ unit: fc.constantFrom(..."a '\"$`\\;&|\n*~!".split("")), minLength: 1 }), {
      seed: 1,
      numRuns: 60,
    });
    const lines = values.map((V) => standalone({ text: "printenv V", folder: ".", env: { V }, preamble: [] } as never));
    expect(execFileSync("bash", ["-c", lines.join("\n")], { encoding: "utf8" })).toBe(`${values.join("\n")}\n`);
  });
});

it("a workflow of any shape gives a result, and never a secret", () => {
  const keys = [
    "jobs",
    "steps",
    "run",
    "uses",
    "with",
    "env",
    "if",
    "strategy",
    "matrix",
    "include",
    "services",
    "ports",
    "runs-on",
    "defaults",
  ];
  const leaves = fc.constantFrom<unknown>(
    "go test",
    "${{ secrets.A }}",
    "${{ (",
    "./a",
    "cd",
    "make '",
    "actions/setup-go@v1",
    1,
    true,
    null,
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      leaves,
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom(...keys), tie("value"), { maxKeys: 4 }),
    ),
  }));
  const part = fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 5 });
  fc.assert(
    fc.property(part, fc.array(part, { maxLength: 3 }), (more, steps) => {
      const { leftOut: _named, ...copied } = learn(
        repositoryOf({ [CI_PATH]: workflow({ a: job([...steps, "go test"], more) }) }),
      );
      expect(JSON.stringify(copied)).not.toMatch(/secrets|[\ue000\ue001]/);
    }),
    { seed: 1, numRuns: 60 },
  );
});
