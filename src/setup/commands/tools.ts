import { wordSet } from "../../text/words.ts";

/** In the order in which a command that does several of these is named. */
export const CHECK_KINDS = ["tests", "lint", "types", "format", "security", "build"] as const;
export type CheckKind = (typeof CHECK_KINDS)[number];

/**
 * What a command is for. `prepare` makes something that checks may need, `machine` needs root or outlives a checkout,
 * `aside` is work that judges no change, `hooks` is pre-commit, and `noise` has no effect that matters here.
 */
export type Role = CheckKind | "install" | "prepare" | "machine" | "deploy" | "aside" | "hooks" | "noise";

/** Programs that have one purpose, by the ecosystem that installs them. */
const PROGRAMS: Record<string, Partial<Record<Role, string>>> = {
  node: {
    tests: "jest vitest mocha ava tap tape uvu jasmine karma borp qunit lab wtr web-test-runner",
    lint: "eslint oxlint xo standard stylelint biome knip madge publint markdownlint markdownlint-cli2 cspell jshint tslint",
    format: "prettier dprint oxfmt",
    types: "tsc vue-tsc tsgo tsd tstyche svelte-check attw",
    security: "audit-ci",
  },
  python: {
    tests: "pytest py.test nose2 trial stestr behave",
    lint: "ruff flake8 pylint pycodestyle pyflakes pydocstyle codespell yamllint vulture deptry pydoclint",
    format: "black isort",
    types: "mypy pyright basedpyright ty pyrefly stubtest",
    security: "bandit pip-audit safety semgrep",
  },
  ruby: {
    tests: "rspec cucumber",
    lint: "rubocop standardrb reek haml-lint slim-lint",
    types: "srb steep",
    security: "brakeman bundler-audit bundle-audit",
  },
  php: {
    tests: "phpunit simple-phpunit pest paratest behat phpspec codecept",
    lint: "phpcs parallel-lint phpmd phplint deptrac",
    format: "php-cs-fixer pint phpcbf ecs",
    types: "phpstan psalm",
  },
  go: {
    tests: "gotestsum ginkgo",
    lint: "golangci-lint staticcheck revive golint errcheck ineffassign",
    format: "gofumpt goimports",
    security: "govulncheck gosec",
  },
  "": {
    tests: "unittest ctest bats",
    lint: "shellcheck typos actionlint",
    format: "gofmt rustfmt",
    security: "osv-scanner trivy gitleaks zizmor",
    hooks: "pre-commit pre_commit prek",
    prepare: "cp mv mkdir ln chmod touch sleep",
    machine:
      "apt apt-get apt-key add-apt-repository apk dpkg snap rustup service systemctl sysctl locale-gen psql mysql createdb createuser pg_isready",
    deploy:
      "semantic-release goreleaser vercel netlify wrangler firebase flyctl heroku kubectl terraform aws gcloud az ssh scp gh gh-pages lerna-publish",
    aside:
      "codecov coveralls php-coveralls goveralls lcov genhtml sphinx-build mkdocs typedoc asv twine check-manifest cibuildwheel commitlint size-limit sonar-scanner nx-cloud",
    noise:
      "echo printf ls cat pwd env printenv which whereis tree df free nproc uname date true : exit unset site nvm corepack",
  },
};

export interface Tool {
  ecosystem: string;
  role: Role;
}

export const TOOLS = new Map(
  Object.entries(PROGRAMS).flatMap(([ecosystem, roles]) =>
    Object.entries(roles).flatMap(([role, names]) =>
      [...wordSet(names)].map((name): [string, Tool] => [name, { ecosystem, role: role as Role }]),
    ),
  ),
);

const NODE = "(npm|pnpm|yarn|bun)";
const JVM = "(mvnw?|gradlew?)";

/** What a program does by its arguments. The first row that fits the command line is used, ahead of `TOOLS`. */
const LINES: [string, Role][] = [
  [
    // To most other programs, -v means verbose.
    String.raw`^\S+ (--version|-VV?|-version|version|--info|--help|env)$|^(node|${NODE}|ruby|gem|bundle|php|mvnw?|gradlew?|docker|g?cc) -v$|^${NODE} (config|ls|list|why|cache)\b`,
    "noise",
  ],
  [String.raw`^(curl|wget) .*(python-poetry|astral\.sh/uv|rustup|pnpm|bun\.sh|pdm-project)`, "noise"],
  [String.raw`^${JVM} (-\S+ )*(--stop|javaToolchains|clean)$| --help$|^npm (i|install) .*(-g|--global) npm@`, "noise"],
  [
    String.raw`^(pip3?|uv pip) (list|freeze|show|cache|check)|^git (status|diff|log|show|fetch|submodule)\b|^rustup (show|\w+ list)$|^docker.* (down|logs|ps|stop)\b`,
    "noise",
  ],
  [String.raw`^(uv python|uv tree|poetry (env|show|config)|composer (show|config .*cache)|command -v \S+$)`, "noise"],
  [
    String.raw`^(${NODE}|cargo|poetry|uv|hatch|flit|pdm|lerna|changeset|pkg-pr-new|jsr|vsce|mix)\b.* publish\b|^twine upload`,
    "deploy",
  ],
  [
    String.raw`^(git (push|commit|tag -)|(docker|gem|helm|(dotnet )?nuget) (push|login|upgrade)|docker .*--push|mkdocs gh-deploy)`,
    "deploy",
  ],
  [
    String.raw`^${JVM} (.* )?(\S*:)?(deploy|release|publish(?!\w*Local)\w*|jib|upload\w*)\b|^curl .*(-X ?(POST|PUT)|--upload-file)|^rsync .*\S:`,
    "deploy",
  ],
  [
    String.raw`^(docker|docker-compose) (compose )?(--?[\w-]+ \S+ )*(up|pull|network|run .*(-d|--detach)\b)|^playwright install-deps|^(chmod|chown|cp|mv|ln|mkdir) .* /(opt|etc|usr|var)/`,
    "machine",
  ],
  [
    String.raw`^docker|^(coverage|nyc|c8) (report|xml|html|json|lcov|combine|erase)|^deno coverage|^go tool cover|^(cargo|go) (doc|bench|fuzz|miri|package)`,
    "aside",
  ],
  [
    String.raw`^(${NODE}|dotnet) pack\b|^(uv|poetry|hatch|flit|gem) build|^build\b|^dotnet publish|^(pytest|go test) .*(--codspeed|--benchmark-only|-fuzz|-run\b.* -bench\b)`,
    "aside",
  ],
  [String.raw`^(curl|wget|chmod) .*\b(codacy|codecov|coveralls|codeclimate|cc-test-reporter)\b`, "aside"],
  [String.raw`^(${NODE}|yarn npm|cargo|composer|bundle) audit|^cargo deny`, "security"],
  [
    String.raw`^${NODE}( -\S+)* (ci|i|install|add|clean-install)\b|^yarn( -\S+)*$|^(nci|ni)\b|^(playwright|cypress|simple-phpunit) install`,
    "install",
  ],
  [
    String.raw`^(pip3?|uv pip|uv tool|pipx|poetry|pipenv|pdm|gem|go|cargo|composer( global| bin \S+)?|bundle|dotnet (tool|workload))( -\S+)* (install|sync|update|require|restore|fetch|get)\b`,
    "install",
  ],
  [
    String.raw`^(uv (sync|venv)|venv|virtualenv|go mod download|dotnet restore|bundle config|mix deps.get)\b|^bundle( -.*)?$|^(tox|nox) .*(--notest|--install-only)`,
    "install",
  ],
  [
    String.raw`^(cargo|cross) (\+\S+ )?(\S+ )?(test|nextest run|llvm-cov|tarpaulin)\b(?!.*--no-run)|^(node|tsx) .*--test\b`,
    "tests",
  ],
  [
    String.raw`^(go|richgo|dotnet|bun|deno|mix|swift|dart|flutter|playwright|ng|bazel|hatch|rails|artisan|manage\.py|django|django-admin|setup\.py|sbt|zig build) (\S+ )?test\b(?!:)|^cypress run`,
    "tests",
  ],
  [
    String.raw`^${JVM} (?!.*(-DskipTests|test\.skip|-x test))(.* )?(\S*:)?(test|verify|package|install|build|check|\w+Tests?)( |$)|^mvnw?( -\S+)*$`,
    "tests",
  ],
  [
    String.raw`^${JVM} .*(spotless|checkstyle|ktlint|detekt|pmd|spotbugs|lint)|^(go vet|deno lint|next lint|mix credo|composer validate)|^cargo (\+\S+ )?clippy`,
    "lint",
  ],
  [
    String.raw`^(ruff|biome|dotnet|mix|dart) format|^(cargo (\+\S+ )?|go |deno )fmt|^(test|\[|diff) .*\bgo(fmt|imports|fumpt) `,
    "format",
  ],
  [
    String.raw`^(go|cargo|dotnet) (build|check)\b|^${JVM} .*\b(compile|assemble|classes)\b(?!.*(install|package))`,
    "build",
  ],
  [
    String.raw`^git config |^(rails|rake) .*\b(db|assets):|^manage\.py (migrate|collectstatic|compilemessages)`,
    "prepare",
  ],
  [String.raw`^manage\.py (check|makemigrations .*--check)`, "lint"],
];
const LINE_ROLES = LINES.map(([pattern, role]) => [new RegExp(pattern), role] as const);

export function roleOfLine(line: string): Role | undefined {
  return LINE_ROLES.find(([pattern]) => pattern.test(line))?.[1] ?? TOOLS.get(line.split(" ")[0] ?? "")?.role;
}

/** What people call such work, in a script's, target's or step's name. */
const NAMES: [RegExp, Role][] = [
  [/^(deploy|publish|release|upload|ship)/, "deploy"],
  [
    /^(build |check |generate |run )?(docs?|documentation|bench\w*|fuzz\w*|size|package|pack|site|website|storybook)\b/,
    "aside",
  ],
  [/\b(install|setup|set up|bootstrap|deps|dependencies|init|prepare|requirements|create|start|wait)\b/, "prepare"],
  [/\b(audit|security|vuln\w*)\b/, "security"],
  [/\b(type ?check\w*|types?|typing|tsc|mypy|pyright|phpstan|psalm|stan)\b/, "types"],
  [/\b(\w*lint\w*|style|standard|phpcs|rubocop|flake8|ruff|clippy|vet|cs)\b/, "lint"],
  [/\b(format\w*|fmt|prettier)\b/, "format"],
  [/\b(\w*tests?|testing|specs?|unit|e2e|coverage|cov|py\d*)\b/, "tests"],
  [/\b(build|compile|generate|codegen)\b/, "prepare"],
];

export function roleOfName(name: string): Role | undefined {
  const words = name
    .toLowerCase()
    .replace(/[^a-z\d]+/g, " ")
    .trim();
  const role = NAMES.find(([pattern]) => pattern.test(words))?.[1];
  // `build:test` and "Build the test helper" make what the tests need, unlike "Build & test".
  const onlyBuilds = /^(build|compile)(:| (?!.*(\band\b|[&+,/])))/i.test(name);
  return role === "tests" && onlyBuilds ? "prepare" : role;
}

export function isCheck(role: Role | undefined): role is CheckKind {
  return CHECK_KINDS.some((kind) => kind === role);
}
