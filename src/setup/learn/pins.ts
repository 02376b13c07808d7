import { posix } from "node:path";
import { parseJson } from "../../text/json.ts";
import { tableOf, tomlAt } from "../../text/toml.ts";
import { TOOLCHAIN_ACTIONS } from "../ci/actions.ts";
import type { Repository } from "../repository.ts";
import type { RunnerStep } from "../runner.ts";
import type { Language } from "./languages.ts";

/** The step that installs the toolchain which the repository's own files ask for. */
export interface Wish {
  language: Language;
  step: RunnerStep;
  /** Set when a file names one version, and not only a range or a minimum. */
  pin?: string;
}

/** What can be relied on while `ubuntu-latest` moves from one image to the next. */
const OLDEST_ON_RUNNERS = { node: 20, pythonMinor: 12, java: 17 };
const NEWEST_PYTHON_MINOR = 14;

/** Maven's and Gradle's ways to name the Java release that a project is compiled for. */
const JAVA_RELEASE =
  /(?:<(?:java\.version|maven\.compiler\.(?:release|source|target)|release)>|JavaLanguageVersion\.of\(|jvmToolchain\(|JavaVersion\.VERSION_|sourceCompatibility ?= ?["']?)\s{0,20}(\d{2})\b/;

interface Found {
  path: string;
  value: string;
}

/** The first file of these names, in the project's folders, in which the pattern or function finds something. */
type Find = (names: string[], pick: RegExp | ((text: string) => unknown)) => Found | undefined;
type Reader = (find: Find, managed: (names: string) => Found | undefined) => Omit<Wish, "language"> | undefined;

const VERSION = /^\s*(?:[a-z]+-?)?(\d[\w.]*)/m;

function action(name: keyof typeof TOOLCHAIN_ACTIONS, inputs: Record<string, string>): RunnerStep {
  const { uses, switches } = TOOLCHAIN_ACTIONS[name];
  return { uses, with: { ...inputs, ...switches } };
}

const jsonAt =
  (...keys: string[]) =>
  (text: string): unknown =>
    keys.reduce((value, key) => tableOf(value)[key], parseJson(text));

/** Whether a range of Python versions allows the latest patch of 3.minor. */
function allows(range: string, minor: number): boolean {
  return [...range.matchAll(/([<>=~^!]*) ?3\.(\d+)(\.\d+)?/g)].every(([, operator = "", digits, patch]) => {
    const ahead = minor - Number(digits);
    if (operator === "!=") return ahead !== 0 || patch !== undefined;
    if (operator.startsWith("<")) return ahead < 0 || (ahead === 0 && operator === "<=");
    return ["", "==", "~"].includes(operator) || (operator === "~=" && patch) ? ahead === 0 : ahead >= 0;
  });
}

const READERS: Record<Language, Reader> = {
  node(find, managed) {
    const file =
      find([".nvmrc", ".node-version"], /^\s*v?(\d[\d.]*|lts\/\S+|node|stable)/m) ??
      find(["package.json"], jsonAt("volta", "node"));
    if (file) return { pin: file.value, step: action("node", { "node-version-file": file.path }) };
    const pin = managed("nodejs|node")?.value;
    if (pin) return { pin, step: action("node", { "node-version": pin }) };
    const range = find(["package.json"], jsonAt("engines", "node"));
    const lowest = Number(/\d+/.exec(range?.value ?? "")?.[0] ?? 0);
    const isMet = lowest <= OLDEST_ON_RUNNERS.node && /^(\*|>=? ?v?[\d.x]+)$/.test(range?.value.trim() ?? "*");
    return range && !isMet ? { step: action("node", { "node-version-file": range.path }) } : undefined;
  },
  python(find, managed) {
    const file = find([".python-version"], /^((?:pypy)?\d[\d.]*)\s*$/m);
    if (file) return { pin: file.value, step: action("python", { "python-version-file": file.path }) };
    const pin = (
      managed("python") ??
      find(["Pipfile"], /^python_version *= *"([\d.]+)/m) ??
      find(["runtime.txt"], /^python-(\d+\.\d+)/)
    )?.value;
    if (pin) return { pin, step: action("python", { "python-version": pin }) };
    const range =
      find(
        ["pyproject.toml", "setup.cfg", "setup.py"],
        /^\s*(?:requires-python|python|python_requires) ?= ?["']?([^"'\n]{1,80})/m,
      )?.value ?? "";
    const minors = Array.from({ length: 12 }, (_, back) => NEWEST_PYTHON_MINOR - back);
    if (allows(range, OLDEST_ON_RUNNERS.pythonMinor) && allows(range, 99)) return undefined;
    const minor = [...minors, NEWEST_PYTHON_MINOR + 1].find((each) => allows(range, each));
    return minor ? { step: action("python", { "python-version": `3.${minor}` }) } : undefined;
  },
  go(find, managed) {
    const pin = (find([".go-version"], VERSION) ?? managed("golang|go"))?.value;
    // The `go` directive is only a minimum.
    const version = pin ?? find(["go.mod"], /^toolchain go([\d.]+)/m)?.value ?? "stable";
    return { pin, step: action("go", { "go-version": version }) };
  },
  rust(find, managed) {
    const file =
      find(["rust-toolchain.toml"], (text) => tomlAt(text, "toolchain", "channel")) ??
      find(["rust-toolchain"], /([\w.-]+)"?\s*$/);
    if (file)
      return {
        pin: file.value,
        step: {
          run: "rustup toolchain install",
          ...(file.path.includes("/") && { "working-directory": posix.dirname(file.path) }),
        },
      };
    const pin = managed("rust")?.value;
    return pin ? { pin, step: { run: `rustup default ${pin}` } } : undefined;
  },
  java(find, managed) {
    const file = find([".java-version"], VERSION) ?? find([".sdkmanrc"], /^java=(\d+)/m) ?? managed("java");
    const pin = file && /^(?:1\.)?(\d+)/.exec(file.value)?.[1];
    // A later JDK can compile for an earlier release, but the very latest is often too new for the build tool.
    const release = Number(find(["pom.xml", "build.gradle", "build.gradle.kts"], JAVA_RELEASE)?.value ?? 0);
    const version = pin ?? String(Math.max(OLDEST_ON_RUNNERS.java, release));
    return { pin, step: action("java", { distribution: "temurin", "java-version": version }) };
  },
  ruby(find, managed) {
    const pin = (find([".ruby-version"], VERSION) ?? managed("ruby") ?? find(["Gemfile"], /^ruby ["']([\d.]+)["']/m))
      ?.value;
    const isAtRoot = find([".ruby-version"], VERSION)?.path === ".ruby-version";
    // The runner's own Ruby lets only root install gems. To this action, "ruby" is the latest release.
    return {
      pin,
      step: { uses: "ruby/setup-ruby@v1", with: { "ruby-version": isAtRoot ? ".ruby-version" : (pin ?? "ruby") } },
    };
  },
  php(find, managed) {
    const minorOf = (found: Found | undefined): string | undefined => found?.value.match(/\d+\.\d+/g)?.at(-1);
    const pin = minorOf(find([".php-version"], VERSION) ?? managed("php"));
    const asked = minorOf(
      find(["composer.json"], jsonAt("config", "platform", "php")) ??
        find(["composer.json"], (text) => String(jsonAt("require", "php")(text)).replace(/<.*/, "")),
    );
    return {
      pin,
      step: {
        uses: "shivammathur/setup-php@v2",
        with: { "php-version": pin ?? (asked && Number(asked) >= 8.1 ? asked : "8.3") },
      },
    };
  },
  dotnet(find) {
    const file = find(["global.json"], jsonAt("sdk", "version"));
    return file && { pin: file.value, step: action("dotnet", { "global-json-file": file.path }) };
  },
};

/** The SDKs that bring the runtimes which the projects target. */
function dotnetTargets({ paths, read }: Repository): RunnerStep | undefined {
  const projects = paths.filter((path) => /\.[cf]sproj$|Directory\.Build\.props$/.test(path)).slice(0, 50);
  const targets = projects.flatMap((path) =>
    [...(read(path) ?? "").matchAll(/[>;]net(\d+)\.0/g)].map(([, major]) => Number(major)),
  );
  const versions = [...new Set(targets)].sort((first, second) => first - second).map((major) => `${major}.0.x`);
  return versions.length > 0 ? action("dotnet", { "dotnet-version": versions.join("\n") }) : undefined;
}

/** What the version files and manifests in these folders ask for, for every toolchain whether it is used or not. */
export function wishesOf(repository: Repository, folders: string[]): Wish[] {
  const find: Find = (names, pick) =>
    folders
      .flatMap((folder) => names.map((name) => posix.join(folder, name)))
      .flatMap((path) => {
        const text = repository.read(path);
        const value = text && (pick instanceof RegExp ? pick.exec(text)?.[1] : pick(text));
        return typeof value === "string" && value !== "" ? { path, value } : [];
      })[0];
  const managed = (names: string): Found | undefined =>
    find(
      [".tool-versions", "mise.toml", ".mise.toml"],
      new RegExp(`^(?:${names})[ \t]+(?:= *["'])?(?:[a-z]+-)*(\\d[\\d.]*)`, "m"),
    );
  const wishes = Object.entries(READERS).flatMap(([language, read]): Wish[] => {
    const wish = read(find, managed);
    return wish ? [{ ...wish, language: language as Language }] : [];
  });
  const targets = dotnetTargets(repository);
  if (!targets) return wishes;
  const sdk = wishes.find(({ language }) => language === "dotnet");
  const step = { ...targets, with: { ...targets.with, ...sdk?.step.with } };
  return [...wishes.filter((wish) => wish !== sdk), { language: "dotnet", step }];
}
