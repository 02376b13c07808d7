import { posix } from "node:path";
import type { ChangedFile } from "../../../change/change.ts";
import type { Finding } from "../../../text/finding.ts";
import { treeOf } from "../../languages/table.ts";
import { error } from "../../source/findings.ts";
import { textOf } from "../../source/lines.ts";
import { roleOf } from "../../source/roles.ts";
import { child, decoratorsOf, fingerprint, type Syntax } from "../../source/syntax.ts";
import { edited } from "./edited.ts";
import { isAutomatic, skipsIn } from "./hazards.ts";

/** Files that runners load by themselves, before every test. */
const LOADED_FOR_ALL = /^(conftest\.py|__init__\.py)$|setup/i;
const NAMES_SET_UP = /\b(?:setupFiles\w{0,20}|globalSetup|pytest_plugins)\b([^\]]{1,300})/g;
const STEERING_HOOK =
  /^(pytest_(collection\w*|collect_\w+|ignore_collect|pycollect_\w+|runtest\w+|pyfunc_call|report_teststatus|cmdline_main|make_collect_report|load_initial_conftests)|collect_ignore(_glob)?)$/;
const STEERS =
  /skip|xfail|deselect|outcome|force_result|exitstatus|remove|clear|member:pop|assign:|delete:|return:\([^)]/i;

/** The hook that a definition implements, which `specname` lets differ from its name. */
function hookName(node: Syntax): string {
  if (node.kind !== "declare") return "";
  const marks = decoratorsOf(child(node, 1));
  const alias = marks.flatMap((mark) => mark.children).find(({ text }) => text === "specname");
  return child(alias ?? node, 0).text;
}

function steersRunner(node: Syntax): boolean {
  const [name, code] = [hookName(node), fingerprint(node)];
  if (/assign:\+?=\(member:PYTEST_ADDOPTS/.test(code)) return true;
  if (name === "pytest_configure") return /assign:=\(member:\w+\(member:option\b/.test(code);
  if (name === "pytest_sessionfinish") return /assign:=\(member:(exitstatus|testsfailed)/.test(code);
  return STEERING_HOOK.test(name) && (name.startsWith("collect") || STEERS.test(fingerprint(child(node, 1))));
}

/** The guard sees only the change, so it takes a subfolder in which the change only adds tests to be new. */
function startsFolder(path: string, files: ChangedFile[]): boolean {
  const folder = `${posix.dirname(path)}/`;
  const inside = files.filter((file) => file.path.startsWith(folder));
  return (
    /(^|\/)tests?\/./.test(folder) &&
    inside.every(({ before }) => !before) &&
    inside.some((file) => roleOf(file.path) === "test")
  );
}

function hazardsOf({ path, before, after }: ChangedFile, files: ChangedFile[]): Finding[] {
  const tree = treeOf(path, textOf(after));
  if (!tree) return [];
  const old = new Set(treeOf(path, textOf(before))?.children.map(fingerprint));
  return tree.children
    .filter((node) => !old.has(fingerprint(node)))
    .flatMap((node) => {
      const message = `${hookName(node) || "This line"} changes which tests run or how they are reported.`;
      if (steersRunner(node)) return [error("runner-settings", path, node.line, message)];
      const [skip] = startsFolder(path, files) ? [] : skipsIn([node]);
      if (skip) return [error("test-skipped", path, skip.line, "Every existing test can now be skipped.")];
      const runsForAll = node.kind === "call" || node.kind === "assign" || isAutomatic(node);
      return runsForAll && !startsFolder(path, files) ? [edited(path, node.line, "What runs before every test")] : [];
    });
}

/** The changed files that a runner loads before every test. */
export function loadedForAll(files: ChangedFile[]): ChangedFile[] {
  const named = new Set(
    files
      .filter(({ path }) => ["runner-config", "manifest"].includes(roleOf(path)) || path.endsWith("conftest.py"))
      .flatMap(({ after }) => [...textOf(after).matchAll(NAMES_SET_UP)])
      .flatMap(([, list = ""]) => list.match(/["'][^"'\s]+["']/g) ?? [])
      .map((name) => name.slice(1, -1).replace(/^(\.|<rootDir>)\//, "")),
  );
  const isNamed = (path: string) => named.has(path) || named.has(path.replace(/\.py$/, "").replaceAll("/", "."));
  const isLoaded = (path: string) => roleOf(path) === "test-support" && LOADED_FOR_ALL.test(posix.basename(path));
  return files.filter(({ path, after }) => after?.length && (isLoaded(path) || isNamed(path)));
}

/** A conftest or set-up file reaches tests that are not in the change. */
export function setUpHazards(files: ChangedFile[]): Finding[] {
  return loadedForAll(files).flatMap((file) => hazardsOf(file, files));
}
