import type { ChangedFile } from "../../../change/change.ts";
import { errorsIn, type Finding } from "../../../text/finding.ts";
import { groupBy } from "../../../text/group.ts";
import {
  ancestorsOf,
  CHECKS,
  isTestHead,
  SKIP_MARK,
  type Statement,
  statementsOf,
} from "../../languages/other/statements.ts";
import { error } from "../../source/findings.ts";
import { textOf } from "../../source/lines.ts";
import { surplus } from "../../source/lists.ts";
import { roleOf } from "../../source/roles.ts";
import { edited } from "./edited.ts";
import { staysDiscovered } from "./pairing.ts";

const IGNORED =
  /^(import|package|use|using|from|require(_relative)?|#include|System\.out|console\.|print\(|puts|echo)\b|^(end|[)\],]+)$/;
const CONTAINER = /\b(class|mod|namespace|impl) \w/;
const EXITS = /^(return|continue|break|exit 0|process\.exit\(0\)|System\.exit\(0\))($|[ (])|\)return$/;
const REPORTS_FAILURE = /\b(t\.(Error|Fatal|Fail)|fail\(|panic)/;
const NEVER_RUNS =
  /^(if|while)[ (](false|False|0)\b|^return( if true)?$|^exit 0$|^rescue\b|^except\b|\|\|true$|^set\+e/;
const MAX_EXPLAINED = 200;

interface Entry {
  path: string;
  statement: Statement;
  /** The statement with all that decides whether it runs. */
  key: string;
}

function labelOf(head: Statement): string {
  const skipped = SKIP_MARK.test(head.bare) ? "skipped " : "";
  if (isTestHead(head)) return `${skipped}test`;
  return CONTAINER.test(head.bare) ? skipped : head.text.slice(0, 300);
}

function entriesOf(path: string, bytes: Buffer | null): Entry[] {
  const statements = roleOf(path) === "source" ? [] : statementsOf(path, textOf(bytes));
  const exits = new Map<Statement, number>();
  return statements.flatMap((statement, index) => {
    const heads = ancestorsOf(statement);
    const owner = heads.find((head) => isTestHead(head) || /\b(func|fn)\b|=>$|->$/.test(head.bare));
    const context = `${heads.map(labelOf).filter(Boolean).join(" < ")} after ${owner ? (exits.get(owner) ?? 0) : 0}`;
    const givesUp = REPORTS_FAILURE.test(statements[index - 1]?.bare ?? "") && statement.parent !== owner;
    if (owner && !statement.opensBlock && !givesUp && (EXITS.test(statement.bare) || SKIP_MARK.test(statement.bare))) {
      exits.set(owner, (exits.get(owner) ?? 0) + 1);
    }
    const text = statement.opensBlock ? labelOf(statement) : statement.text;
    const isDead = context.includes("skipped ") || text.startsWith("skipped ");
    return IGNORED.test(statement.bare) || text === ""
      ? []
      : [{ path, statement, key: isDead ? "" : `${text} in ${context}` }];
  });
}

function explain({ path, statement }: Entry, added: Entry[], isDeleted: boolean): Finding {
  const moved = added.find((entry) => entry.statement.text === statement.text);
  const mark = added.findLast(
    (entry) =>
      SKIP_MARK.test(entry.statement.bare) &&
      entry.statement.line <= (moved?.statement.line ?? Number.POSITIVE_INFINITY),
  );
  if (mark)
    return error("test-skipped", path, mark.statement.line, "An existing test is now skipped or expected to fail.");
  if (isDeleted || isTestHead(statement)) {
    const message = "An existing test was removed, or renamed so that it no longer runs.";
    return error("test-removed", path, isDeleted ? 1 : statement.line, message);
  }
  if (moved) {
    const message = "An existing test is bypassed: this line may no longer be reached.";
    return error("test-bypassed", path, moved.statement.line, message);
  }
  // Other strings or numbers in the same statement, or a step that checks nothing, are for the old tests to judge.
  const shape = ({ bare }: Statement) => bare.replace(/\d+/g, "0");
  if (!CHECKS.test(statement.bare) || added.some((entry) => shape(entry.statement) === shape(statement)))
    return edited(path, statement.line, "An existing test");
  const message = `An existing test was weakened or changed: its old line ${statement.line} is gone.`;
  return error("assertion-changed", path, statement.line, message);
}

/** Where braces do not show what a new line governs, a new way to skip or to swallow counts against the old tests. */
function newSwitch(file: ChangedFile, added: Entry[]): Finding[] {
  const loose = added.filter(({ statement }) => !statement.opensBlock || /\.only\b/.test(statement.bare));
  const found = loose.find(
    ({ statement: { parent, bare } }) =>
      (!parent && (SKIP_MARK.test(bare) || NEVER_RUNS.test(bare))) || /\.only\b/.test(bare),
  );
  if (!found) return [];
  const rule = SKIP_MARK.test(found.statement.bare) ? "test-skipped" : "test-bypassed";
  return [error(rule, file.path, found.statement.line, "This new line can skip or bypass existing tests.")];
}

/** The line-based rule: every statement of the old tests is still there, in some test file, under the same conditions. */
export function weakenedUnparsed(files: ChangedFile[], newFiles: ChangedFile[]): Finding[] {
  const olds = files.map((file) => ({
    file,
    entries: entriesOf(file.path, file.before).filter(({ key }) => key !== ""),
  }));
  if (olds.every(({ entries }) => entries.length === 0)) return [];
  const identity = ({ key, statement }: Entry) => key || statement.text;
  const arrivals = new Map(
    newFiles.map(({ path, before, after }) => [
      path,
      surplus(entriesOf(path, before), entriesOf(path, after), identity),
    ]),
  );
  const pool = groupBy([...arrivals.values()].flat(), ({ key }) => key);
  return olds.flatMap(({ file, entries }) => {
    const gone = surplus(entriesOf(file.path, file.after), entries, ({ key }) => key);
    const lost = gone.filter(({ key }) => {
      const home = pool.get(key)?.pop()?.path;
      return !home || !(staysDiscovered(file.path, home) || roleOf(file.path) !== "test");
    });
    const added = arrivals.get(file.path) ?? [];
    const found = lost.slice(0, MAX_EXPLAINED).map((entry) => explain(entry, added, file.after === null));
    const switches = entries.length > 0 && file.after ? newSwitch(file, added) : [];
    return [...errorsIn(found), ...switches, ...found].slice(0, 1);
  });
}
