import { tableOf, tomlAt } from "../../text/toml.ts";
import { installerOf } from "../commands/managers.ts";
import { type Repository, readIn } from "../repository.ts";
import type { RunnerStep } from "../runner.ts";
import type { CiStep } from "./steps.ts";
import { obstacleIn, WORKSPACE } from "./values.ts";

/** What an action amounts to: a step for the runner, shell commands, both, or a reason to leave it out. */
export interface Meaning {
  step?: RunnerStep;
  run?: string;
  leftOut?: string;
}

type Inputs = Partial<Record<string, string>>;
type Reader = (inputs: Inputs, context: { uses: string; ref: string; repository: Repository }) => Meaning;

export const DEPLOYS = "it deploys or publishes";
const REPORTS = "it reports to another service";

const line = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(" ").replace(/\s+/g, " ");
const pip = (name: string, version = ""): string =>
  `python -m pip install ${name}${/^v?\d[\w.]*$/.test(version) ? `==${version.replace("v", "")}` : ""}`;
const goRun = (path: string, version = "latest"): string => `GOTOOLCHAIN=auto go run ${path}@${version}`;
const manager =
  (name: string, input = "version"): Reader =>
  (inputs, { repository }) => ({ run: installerOf(name, repository, inputs[input]) });

/** The same step without credentials, and with caches off: what an agent leaves must not reach other workflows. */
function runnerStep(uses: string, inputs: Inputs, switches: Record<string, boolean> = {}): Meaning {
  const kept = Object.entries(inputs).flatMap(([name, value = ""]) =>
    value === "" ||
    /cache|check-latest|token|registry|auth|^server-|^gpg-|^scope$|source-url/.test(name) ||
    obstacleIn(value, name)
      ? []
      : [[name, value.replaceAll(WORKSPACE, ".").trim()] as const],
  );
  const values = { ...Object.fromEntries(kept), ...switches };
  return { step: Object.keys(values).length > 0 ? { uses, with: values } : { uses } };
}

/** A toolchain's action in a release that runs on today's runners, whichever CI uses. */
export const TOOLCHAIN_ACTIONS = {
  node: { uses: "actions/setup-node@v6", switches: { "package-manager-cache": false } },
  python: { uses: "actions/setup-python@v6", switches: {} },
  go: { uses: "actions/setup-go@v6", switches: { cache: false } },
  java: { uses: "actions/setup-java@v5", switches: {} },
  dotnet: { uses: "actions/setup-dotnet@v5", switches: {} },
};

const toolchain =
  (name: keyof typeof TOOLCHAIN_ACTIONS, defaults: Inputs = {}): Reader =>
  (inputs) =>
    runnerStep(TOOLCHAIN_ACTIONS[name].uses, { ...defaults, ...inputs }, TOOLCHAIN_ACTIONS[name].switches);

const rust: Reader = ({ toolchain: named, target, targets = target }, { ref, repository }) => {
  const isPinned = readIn(repository, ".", "rust-toolchain.toml", "rust-toolchain") !== "";
  const channel = named ?? (/^(nightly|beta|1\.\d)/.test(ref) ? ref : "stable");
  if (isPinned && !/nightly|beta/.test(channel)) return {};
  const version = /^[\w.-]+$/.test(channel) ? channel : "stable";
  const more = targets && /^[\w, -]+$/.test(targets) && `--target ${targets.replaceAll(" ", "")}`;
  return {
    step: {
      run: line("rustup toolchain install", version, "--component clippy,rustfmt", more, "&& rustup default", version),
    },
  };
};

const golangci: Reader = ({ version = "latest", args, "install-only": onlyInstalls }, { repository }) => {
  const settings = readIn(repository, ".", ".golangci.yml", ".golangci.yaml", ".golangci.toml");
  const isFirst = version === "latest" ? settings !== "" && !/^version\W+2/m.test(settings) : version.startsWith("v1");
  const path = `github.com/golangci/golangci-lint${isFirst ? "" : "/v2"}/cmd/golangci-lint`;
  const command = goRun(path, /^v\d/.test(version) ? version : "latest");
  // With these, the action only installs it for a later step.
  return {
    run:
      onlyInstalls === "true" || /--(help|version)/.test(args ?? "")
        ? command.replace("go run", "go install")
        : line(command, "run", args),
  };
};

const ruff: Reader = ({ version, args = "check", src = "." }, { repository }) => {
  const declared = JSON.stringify(tableOf(tomlAt(readIn(repository, ".", "pyproject.toml"))));
  return { run: `${pip("ruff", version ?? /"ruff *== *([\d.]+)/.exec(declared)?.[1])}\n${line("ruff", args, src)}` };
};

const cargoTools: Reader = ({ tool, crate }, { ref }) => {
  const names = (tool ?? crate ?? ref).split(/[\s,]+/).map((name) => name.replace(/^nextest/, "cargo-nextest"));
  const crates = names.filter((name) => /^(cargo-[\w-]+|just|typos-cli)(@[\w.]+)?$/.test(name));
  return {
    run: crates.map((name) => `cargo install --locked ${name.replace(/@(latest|\d+(\.\d+)?)$/, "")}`).join("\n"),
  };
};

/** By the action's name without its version, in lower case. The first row that fits is used. */
const ACTIONS: [RegExp, Reader][] = [
  // These only wrap a command.
  [
    /\/retry(-action)?$|wretry|-wrap$|xvfb|headless-gui/,
    ({ command, run }, { uses }) => ({ run: command ?? (/xvfb|gui/.test(uses) ? run && `xvfb-run ${run}` : run) }),
  ],
  [/cache-apt-pkgs/, ({ packages }) => ({ run: line("sudo apt-get update && sudo apt-get install -y", packages) })],
  [
    /^actions\/(checkout|cache|upload-artifact)|cache(?!d)|harden-runner|paths-filter|changed-files|problem-matcher/,
    () => ({}),
  ],
  [/setup-gradle|wrapper-validation|alls-green|free-disk|cancel|skip-dup/, () => ({})],
  [/^actions\/setup-node$/, toolchain("node")],
  [/^actions\/setup-python$/, toolchain("python")],
  [/^actions\/setup-go$/, toolchain("go")],
  [/^actions\/setup-dotnet$/, toolchain("dotnet")],
  [
    /^actions\/setup-java$/,
    ({ distribution = "adopt", ...inputs }, context) =>
      toolchain("java")({ distribution: distribution.replace(/^adopt(-hotspot)?$/, "temurin"), ...inputs }, context),
  ],
  [/rust-toolchain$|^actions-rs\/toolchain$|setup-rust/, rust],
  [
    /^ruby\/setup-ruby/,
    (inputs, { uses }) => ({
      ...runnerStep(uses, inputs),
      run: inputs["bundler-cache"] === "true" ? "bundle install" : "",
    }),
  ],
  [
    /^pnpm\/action-setup$/,
    (inputs, context) => {
      const installs = !["", "false", "null"].includes(inputs.run_install ?? "");
      return { run: `${manager("pnpm")(inputs, context).run}${installs ? "\npnpm install" : ""}` };
    },
  ],
  [
    /^pnpm\/setup$/,
    (inputs, context) => ({
      ...(inputs.runtime?.startsWith("node@") &&
        toolchain("node")({ "node-version": inputs.runtime.slice("node@".length) }, context)),
      run: `${manager("pnpm")(inputs, context).run}${inputs.install === "false" ? "" : "\npnpm install"}`,
    }),
  ],
  [/\/setup-bun$/, manager("bun", "bun-version")],
  [
    /\/setup-(uv|pdm)$/,
    (inputs, context) => ({
      ...(inputs["python-version"] &&
        toolchain("python")({ "python-version": inputs["python-version"], "allow-prereleases": "true" }, context)),
      run: [
        manager(context.uses.includes("setup-uv") ? "uv" : "pdm")(inputs, context).run,
        ...(inputs["activate-environment"] === "true"
          ? ["uv venv", 'echo "$GITHUB_WORKSPACE/.venv/bin" >> $GITHUB_PATH']
          : []),
      ].join("\n"),
    }),
  ],
  [/poetry$/, (inputs, context) => manager("poetry", inputs.version ? "version" : "poetry-version")(inputs, context)],
  [/^pypa\/hatch$/, manager("hatch")],
  [/^wntrblm\/nox$/, manager("nox")],
  [
    /^bahmutov\/npm-install$/,
    (_, { repository }) => ({ run: repository.paths.includes("yarn.lock") ? "yarn install" : "npm ci" }),
  ],
  [
    /^(ramsey\/composer-install|php-actions\/composer)$/,
    ({ "dependency-versions": versions = "locked", "composer-options": options }) => ({
      run: line(
        "composer",
        versions === "locked" ? "install" : "update",
        versions === "lowest" && "--prefer-lowest",
        "--no-interaction",
        options,
      ),
    }),
  ],
  [/^(taiki-e\/install-action|baptiste0928\/cargo-install|dtolnay\/install)$/, cargoTools],
  [/^actions-rs\/cargo$/, ({ command, args }) => ({ run: line("cargo", command, args) })],
  [/clippy(-check|-action)?$/, ({ args }) => ({ run: line("cargo clippy", args) })],
  [
    /cargo-deny-action$/,
    ({ command = "check" }) => ({ run: `cargo install --locked cargo-deny\ncargo deny ${command}` }),
  ],
  [
    /^(rustsec|actions-rs)\/audit-check$|^actions-rust-lang\/audit$/,
    () => ({ run: "cargo install --locked cargo-audit\ncargo audit" }),
  ],
  [/^golangci\/golangci-lint-action$/, golangci],
  [
    /^golang\/govulncheck-action$/,
    ({ "go-package": what = "./..." }) => ({ run: line(goRun("golang.org/x/vuln/cmd/govulncheck"), what) }),
  ],
  [/^securego\/gosec$/, ({ args = "./..." }) => ({ run: line(goRun("github.com/securego/gosec/v2/cmd/gosec"), args) })],
  [/staticcheck-action$/, () => ({ run: `${goRun("honnef.co/go/tools/cmd/staticcheck")} ./...` })],
  [/\/ruff-action$/, ruff],
  [
    /^psf\/black$/,
    ({ options = "--check --diff", src = ".", version }) => ({
      run: `${pip("black", version)}\n${line("black", options, src)}`,
    }),
  ],
  [/pyright-action$/, ({ version }) => ({ run: `${pip("pyright", version)}\npyright` })],
  [
    /gh-action-pip-audit$/,
    ({ inputs }) => ({ run: `${pip("pip-audit")}\n${line("pip-audit", inputs?.replace(/\S+\.txt/g, "-r $&"))}` }),
  ],
  [
    /^crate-ci\/typos$/,
    ({ files }, { ref }) => ({
      run: `${pip("typos", /^v1\.\d+\.\d+$/.test(ref) ? ref : "")}\n${line("typos", files)}`,
    }),
  ],
  [/^pre-commit\/action$|\/prek-action$|action-pre-commit/, () => ({ run: "pre-commit run --all-files" })],
  [/gradle-(build|command)-action$/, ({ arguments: tasks }) => ({ run: tasks && line("./gradlew", tasks) })],
  [/test-result|junit/, () => ({ leftOut: REPORTS })],
  [
    /deploy|publish|release|pages|push|login|credentials|\/auth$|vercel|netlify|wrangler|changesets|commit|pull-request/,
    () => ({ leftOut: DEPLOYS }),
  ],
  [
    /cov(erage|eralls)|codecov|sonar|develocity|report|upload|comment|annotat|slack|summary/,
    () => ({ leftOut: REPORTS }),
  ],
];

/** Whether an action, by its name, only puts a tool or a service on the machine. */
export function preparesMachine(uses: string): boolean {
  return /setup|install|toolchain|mise-action|mongo|redis|postgres|mysql|mariadb|couchdb|elasticsearch|rabbitmq|memcached/i.test(
    uses.split("@")[0] ?? "",
  );
}

export function meaningOf({ uses, inputs, run }: CiStep, repository: Repository): Meaning {
  if (uses === "") {
    // nvm is a function of a login shell, which commands do not have.
    const [, version] = /^nvm install (?:--\S+ )*v?([\d.]+)/m.exec(run) ?? [];
    return { ...(version && toolchain("node")({ "node-version": version }, { uses, ref: "", repository })), run };
  }
  const [name = "", ref = ""] = uses.split("@");
  const given = Object.fromEntries(Object.entries(inputs).filter(([, value]) => value !== ""));
  const read = uses.startsWith(".") ? undefined : ACTIONS.find(([pattern]) => pattern.test(name.toLowerCase()))?.[1];
  if (read) return read(given, { uses, ref, repository });
  if (preparesMachine(uses) && !uses.startsWith(".") && !obstacleIn(uses)) return runnerStep(uses, given);
  return { leftOut: "it is an action with no command that init knows" };
}
