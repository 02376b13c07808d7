import { posix } from "node:path";
import { readManifest } from "../../documents/package-json.ts";
import { pythonPackages } from "../../documents/stacks/python-packages.ts";
import { type Repository, readIn } from "../repository.ts";
import { type Act, purposeOf } from "./purpose.ts";
import { TOOLS } from "./tools.ts";

/** The package that brings a program, where the names differ. */
const PACKAGES: Record<string, string> = {
  tsc: "typescript",
  tsgo: "native-preview",
  stubtest: "mypy",
  "py.test": "pytest",
  standardrb: "standard",
  srb: "sorbet",
  "bundle-audit": "bundler-audit",
  phpcs: "php_codesniffer",
  "simple-phpunit": "phpunit-bridge",
};

/** Launchers and task runners that fetch the program, or make an environment with it. */
const FETCHES = /^(uvx|pipx run|go run|go tool|(pnpm|yarn) dlx|tox|nox|hatch)$/;

/** The ecosystems whose installers take everything from one manifest, which another package may add to. */
const INSTALLERS: Record<string, RegExp> = {
  node: /^(npm|pnpm|yarn|bun|nci|ni)$/,
  ruby: /^bundle$/,
  php: /^composer$/,
};

function requirementsIn(path: string, repository: Repository, seen = new Set<string>()): string {
  if (seen.has(path)) return "";
  seen.add(path);
  const text = repository.read(path) ?? "";
  const included = [...text.matchAll(/^(?:-r|--requirement)[ =]*(\S+)/gm)].map(([, name = ""]) =>
    posix.join(posix.dirname(path), name),
  );
  return [text, ...included.map((other) => requirementsIn(other, repository, seen))].join("\n");
}

/** Text that names the packages which a Python installer puts in place. */
function pythonText({ program, line, args, folder, launchers }: Act, repository: Repository): string {
  const read = (name: string): string => readIn(repository, folder, name);
  const isLocked = /^(poetry|pdm|pipenv)$/.test(program) || line.startsWith("uv sync") || launchers.includes("uv run");
  if (isLocked)
    return ["pyproject.toml", "uv.lock", "poetry.lock", "Pipfile"]
      .map(read)
      .join("\n")
      .replace(/^\[tool\.(?!poetry|uv|pdm).*|^\[\[tool.*/gm, "");
  const files = args
    .filter((word) => /\.(txt|in|pip)$/.test(word))
    .map((name) => requirementsIn(posix.join(folder, name.replace(/^-r/, "")), repository));
  const asked = [line, ...files].join("\n");
  const { base, extras, groups } = pythonPackages(read);
  const lists = [...Object.entries(extras), ...Object.entries(groups)].filter(([name]) =>
    asked.split(/[^\w-]+/).includes(name),
  );
  return [asked, base, ...lists.map(([, text]) => text)].join("\n");
}

/** A download, or a program that is not known and cannot be read. */
function mayInstallAnything({ role, program, path, folder }: Act, repository: Repository): boolean {
  if (/^(curl|wget|conda|mamba|brew|nix)$/.test(program)) return true;
  const isRead = /^#!.*\b(ba|z)?sh\b/.test(repository.read(posix.join(folder, path)) ?? "") || path.endsWith(".sh");
  return (
    (role === undefined || role === "prepare") &&
    path.includes("/") &&
    !isRead &&
    !/^(manage\.py|rails|gradlew|mvnw)$/.test(program)
  );
}

function isInstalled(check: Act, setup: Act[], runner: string, repository: Repository): boolean {
  const ecosystem = TOOLS.get(check.program)?.ecosystem;
  if (!ecosystem || [...check.launchers, ...check.through].some((name) => FETCHES.test(name))) return true;
  const name = PACKAGES[check.program] ?? check.program;
  const names = (text: string): boolean => new RegExp(`(?<![a-z\\d])${name}(?![a-z\\d])`, "i").test(text);
  const installs = setup.filter(({ role }) => role === "install" || role === "machine");
  if (names(runner) || installs.some(({ line }) => names(line)) || /--with\b/.test(check.line)) return true;
  if (setup.some((act) => mayInstallAnything(act, repository))) return true;
  if (ecosystem === "python") {
    const installers = installs.filter(({ program }) => /^(pip3?|uv|poetry|pdm|pipenv)$/.test(program));
    const syncing = check.launchers.includes("uv run") ? [check] : [];
    return [...installers, ...syncing].some((act) => names(pythonText(act, repository)) || act.line.includes("$"));
  }
  if (!installs.some(({ program }) => INSTALLERS[ecosystem]?.test(program)))
    return check.launchers.includes("npx") && !isDeclared(name, check, repository);
  const manifests = repository.paths.filter((path) =>
    /(^|\/)(package(-lock)?\.json|(yarn|bun|composer|Gemfile)\.lock|pnpm-lock\.yaml|composer\.json|Gemfile|[^/]+\.gemspec)$/.test(
      path,
    ),
  );
  const withoutScripts = (path: string): string => repository.read(path)?.replace(/"scripts" *: *\{[^}]*\}/, "") ?? "";
  const isLocked = manifests.some((path) => path.includes("lock"));
  // Without a lock file, it cannot be seen what the declared packages bring with them.
  return !isLocked || check.launchers.includes("npx") || manifests.some((path) => names(withoutScripts(path)));
}

function isDeclared(name: string, { folder }: Act, repository: Repository): boolean {
  const { dependencies, devDependencies } = readManifest(readIn(repository, folder, "package.json"));
  return name in { ...dependencies, ...devDependencies };
}

/** The acts of commands that each start at the root, with a leading `cd` followed. */
function actsIn(commands: string[], repository: Repository): Act[] {
  return commands.flatMap(
    (command) => purposeOf(command, /^\(?cd ([\w./-]+) *[&;]/.exec(command)?.[1] ?? ".", repository).acts,
  );
}

/**
 * The known tools that a check starts and that plainly nothing installs: no setup command, no step of the runner (given
 * as text), and not the check itself. In doubt a tool counts as installed, since only a rehearsal can tell.
 */
export function lackingTools(check: string, setup: string[], runner: string, repository: Repository): string[] {
  const acts = actsIn([check], repository);
  const before = [...actsIn(setup, repository), ...acts.filter(({ role }) => role === "install")];
  const isOwn = ({ path, folder }: Act): boolean => repository.paths.includes(posix.join(folder, path));
  const tools = acts.filter(
    (act) => act.role && act.line.startsWith(act.program) && !isOwn(act) && !check.includes(`--with ${act.program}`),
  );
  return [
    ...new Set(tools.filter((act) => !isInstalled(act, before, runner, repository)).map(({ program }) => program)),
  ];
}
