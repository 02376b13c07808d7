import { dotnetStack, goStack, gradleStack, mavenStack, rustStack } from "./stacks/compiled.ts";
import { nodeStack } from "./stacks/node.ts";
import { pythonStack } from "./stacks/python.ts";
import { phpStack, rubyStack } from "./stacks/scripting.ts";
import type { Detector, Folder, Toolchain } from "./stacks/toolchain.ts";

export interface Stack {
  /** The most used first. */
  languages: string[];
  /** Frameworks, test runners and package managers. */
  tools: string[];
  /** The commands that prepare a fresh checkout, in order. */
  setup: string[];
  /** Each is null when the repository gives no sign of one. */
  test: string | null;
  lint: string | null;
  types: string | null;
}

const DETECTORS: Detector[] = [
  nodeStack,
  pythonStack,
  goStack,
  rustStack,
  mavenStack,
  gradleStack,
  rubyStack,
  phpStack,
  dotnetStack,
];
const MOST_PROJECTS = 6;

/** The files whose text `detectStack` looks at. `manifestPaths` picks them from a tree. */
const MANIFEST_NAMES = [...new Set(DETECTORS.flatMap(({ manifests }) => manifests)), "Makefile"];

const LANGUAGES: Record<string, string> = {
  TypeScript: "ts tsx mts cts",
  JavaScript: "js jsx mjs cjs",
  Python: "py",
  Go: "go",
  Rust: "rs",
  Java: "java",
  Kotlin: "kt",
  Ruby: "rb",
  PHP: "php",
  "C#": "cs",
  C: "c",
  "C++": "cc cpp cxx",
  Swift: "swift",
};

/** Whether a path is the project's own work, not a dependency, build output or sample. */
export function isOwnPath(path: string): boolean {
  return !/(^|\/)(node_modules|vendor|third_party|dist|target|venv|\.[^/]+|fixtures|testdata|examples?)\//.test(path);
}

function languagesIn(paths: string[]): string[] {
  const extensions = paths.map((path) => path.slice(path.lastIndexOf(".") + 1));
  const counts = Object.entries(LANGUAGES).map(([name, list]) => {
    const own = new Set(list.split(" "));
    return { name, count: extensions.filter((extension) => own.has(extension)).length };
  });
  counts.sort((first, second) => second.count - first.count);
  // A stray script does not make a language part of the stack.
  return counts.filter(({ count }) => count > (counts[0]?.count ?? 0) / 20).map(({ name }) => name);
}

/** The root, and folders just beneath it that hold a manifest. Their names go into commands, so they must be plain. */
function projectFolders(paths: string[]): string[] {
  const folders = paths.flatMap((path) => {
    const [, folder, name = ""] = /^(\w[\w.-]*\/)([^/]+)$/.exec(path) ?? [];
    return folder &&
      !/^(docs?|tests?|website|site|bench(marks?)?|fuzz|demos?|samples?|gemfiles)\/$/.test(folder) &&
      MANIFEST_NAMES.includes(name) &&
      isOwnPath(path)
      ? folder
      : [];
  });
  return ["", ...[...new Set(folders)].sort().slice(0, MOST_PROJECTS)];
}

/** The paths to read and pass to `detectStack`. */
export function manifestPaths(paths: string[]): string[] {
  const present = new Set(paths);
  return projectFolders(paths).flatMap((folder) =>
    MANIFEST_NAMES.map((name) => folder + name).filter((path) => present.has(path)),
  );
}

/** How a repository is built and checked, from its file list and manifests. It names no script that is not there. */
export function detectStack(paths: string[], manifests: Record<string, string>): Stack {
  const all = [...new Set([...paths, ...Object.keys(manifests)])];
  const own = all.filter(isOwnPath);
  const folders = projectFolders(all).map((prefix): Folder & { prefix: string } => {
    const inside = own.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length));
    return {
      prefix,
      has: (name) => inside.some((path) => (typeof name === "string" ? path === name : name.test(path))),
      list: (pattern) => inside.filter((path) => pattern.test(path)),
      read: (name) => manifests[prefix + name]?.replace(/^\ufeff/, "") ?? "",
    };
  });
  const detected = DETECTORS.flatMap(({ detect }) => {
    const projects = folders.flatMap((folder) => {
      const toolchain = detect(folder);
      return toolchain ? { ...toolchain, prefix: folder.prefix } : [];
    });
    // A project at the root speaks for its own members.
    return projects[0]?.prefix === "" ? projects.slice(0, 1) : projects;
  });
  // A project with two builds, such as Maven's and Gradle's, needs only one.
  const found = detected.filter(
    (one) => one === detected.find(({ language, prefix }) => language === one.language && prefix === one.prefix),
  );
  const commands = (pick: (toolchain: Toolchain) => string[] | string | undefined): string[] =>
    found.flatMap(({ prefix, ...toolchain }) =>
      [pick(toolchain) ?? []].flat().map((command) => (prefix ? `(cd ${prefix.slice(0, -1)} && ${command})` : command)),
    );
  const check = (key: "test" | "lint" | "types", target: string): string | null => {
    const hasTarget = new RegExp(`^${target} *:(?!=)`, "m").test(manifests.Makefile ?? "");
    return commands((toolchain) => toolchain[key]).join(" && ") || (hasTarget ? `make ${target}` : null);
  };
  return {
    languages: [...new Set([...languagesIn(own), ...found.map(({ language }) => language)])],
    tools: [...new Set(found.flatMap(({ tools }) => tools))],
    setup: commands(({ setup }) => setup),
    test: check("test", "test"),
    lint: check("lint", "lint"),
    types: check("types", "typecheck"),
  };
}
