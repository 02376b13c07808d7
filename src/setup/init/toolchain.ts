import { posix } from "node:path";
import * as z from "zod";
import { manifestPaths, type Stack } from "../../documents/stack.ts";
import type { Step } from "../workflow.ts";

/** The oldest defaults of GitHub's Ubuntu 24.04 image. It also has pip, pipx, Yarn, rustup, Maven and Gradle. */
const RUNNER = { node: 20, pythonMinor: 12, java: 17 };

const VERSION_FILES = [".nvmrc", ".node-version", ".python-version", ".java-version", ".tool-versions"];
/** Maven's and Gradle's ways to name the Java release that a project is compiled for. */
const JAVA_RELEASE =
  /(?:<(?:java\.version|maven\.compiler\.(?:release|source|target)|release)>|JavaLanguageVersion\.of\(|jvmToolchain\(|JavaVersion\.VERSION_|sourceCompatibility ?= ?["']?)\s{0,20}(\d{2})\b/;

interface Project {
  stack: Stack;
  /** The path of the first file with one of these names whose text passes the test. */
  find: (names: string[], test?: (text: string) => boolean) => string | undefined;
  texts: Record<string, string>;
}

/** The files that say how a repository is built: its manifests, and the version files beside them. */
export function toolchainPaths(paths: string[]): string[] {
  const manifests = manifestPaths(paths);
  const folders = new Set([".", ...manifests.map((path) => posix.dirname(path))]);
  const pins = [...folders].flatMap((folder) => VERSION_FILES.map((name) => posix.join(folder, name)));
  return [...manifests, ...pins.filter((path) => paths.includes(path))];
}

const pinning = (tool: string) => (text: string) => new RegExp(`^(${tool})[ \t]+\\S`, "m").test(text);

function wantsOtherNode(manifest: string): boolean {
  const node = z.object({ node: z.string() }).catch({ node: "" });
  try {
    const { engines, volta } = z.object({ engines: node, volta: node }).parse(JSON.parse(manifest));
    const isOpenEnded = /^>=? ?v?[\d.]+$/.test(engines.node.trim());
    const lowest = Number(/\d+/.exec(engines.node)?.[0] ?? 0);
    return volta.node !== "" || (isOpenEnded ? lowest > RUNNER.node : lowest > 0);
  } catch {
    return false;
  }
}

/** Whether a bound in the range of `pyproject.toml` shuts out the runner's Python. */
function wantsOtherPython(manifest: string): boolean {
  const range = /^(?:requires-python|python) ?= ?["']([^"'\n]{1,80})/m.exec(manifest)?.[1] ?? "";
  return [...range.matchAll(/([<>=~^]*) ?3\.(\d+)(\.\d)?/g)].some(([, operator = "", digits, patch]) => {
    const ahead = Number(digits) - RUNNER.pythonMinor;
    if (operator.startsWith("<")) return ahead < 0 || (ahead === 0 && operator === "<");
    const isOneMinor = ["", "==", "~"].includes(operator) || (operator === "~=" && patch);
    return isOneMinor ? ahead !== 0 : ahead > 0;
  });
}

// Caches stay off: what an agent left on the disk must not reach other workflows.
const NEEDS: ((project: Project) => Step | undefined)[] = [
  function node({ find }) {
    const file =
      find([".nvmrc", ".node-version"]) ??
      find([".tool-versions"], pinning("nodejs|node")) ??
      find(["package.json"], wantsOtherNode);
    if (!file) return undefined;
    return { uses: "actions/setup-node@v6", with: { "node-version-file": file, "package-manager-cache": false } };
  },
  function bun({ stack }) {
    return stack.tools.includes("bun") ? { run: "npm install --global bun" } : undefined;
  },
  function python({ stack, find }) {
    const file =
      find([".python-version"]) ??
      find([".tool-versions"], pinning("python")) ??
      find(["pyproject.toml"], wantsOtherPython);
    // uv fetches the Python that it needs.
    if (!file || stack.tools.includes("uv")) return undefined;
    return { uses: "actions/setup-python@v6", with: { "python-version-file": file } };
  },
  function go({ find }) {
    const file = find(["go.mod"]);
    return file ? { uses: "actions/setup-go@v6", with: { "go-version-file": file, cache: false } } : undefined;
  },
  function java({ find, texts }) {
    const pinned = texts[find([".java-version"]) ?? ""]?.match(/(?:^|[\s-])(?:1\.)?(\d{1,2})\b/)?.[1];
    const build = find(["pom.xml", "build.gradle", "build.gradle.kts"], (text) => JAVA_RELEASE.test(text));
    // A later JDK can compile for an earlier release.
    const release = Math.max(RUNNER.java, Number(texts[build ?? ""]?.match(JAVA_RELEASE)?.[1] ?? 0));
    const version = pinned ? Number(pinned) : release;
    if (version === RUNNER.java) return undefined;
    return { uses: "actions/setup-java@v5", with: { distribution: "temurin", "java-version": version } };
  },
];

/** The steps that a hosted runner needs before it can run this repository's commands. Often there are none. */
export function toolchainSteps(stack: Stack, texts: Record<string, string>): Step[] {
  const find: Project["find"] = (names, test = (text) => text.trim() !== "") =>
    Object.entries(texts).find(([path, text]) => names.includes(posix.basename(path)) && test(text))?.[0];
  return NEEDS.flatMap((need) => need({ stack, find, texts }) ?? []);
}
