import type { Line } from "../../text/lines.ts";
import { type Group, keyOf, type Outline, warningIn } from "../outline.ts";
import { indexBy, unique } from "../text/lists.ts";
import { blocksNamed } from "../text/markdown.ts";
import { placeIn, type Source } from "../text/source.ts";
import type { ListOutline } from "./layout.ts";

const SECTION = /^(?:(?:phase|task|user story|story) )?dependenc|^execution order|依赖|依存|의존/;
const WAITS = /\b(?:depends? (?:up)?on|(?:can )?starts? after|requires|blocked by)\b|依赖(?!关系)/i;
const DENIES = /\b(no|not|none|independent(ly)?|parallel|may)\b|[无不]/i;
const NUMBERS = String.raw`\d{1,3}(?:\.\d)?(?: ?(?:[-–+/&,]|and|to) ?\d{1,3}){0,9}`;
/** `Phases 2-4` or `US1`, a phase by its usual name, a step, or a section as `2.x`. */
const MENTION = new RegExp(
  String.raw`\b(phases?|user stor(?:y|ies)|US) ?(${NUMBERS})|\b(setup|foundation|polish)|\b(T\d{1,4}[a-z]?)\b|\b(\d{1,3})\.x\b`,
  "gi",
);

function numbersIn(list: string): string[] {
  const spelled = list.replace(/(\d+) ?(?:[-–]|to) ?(\d+)/g, (_, from: string, to: string) =>
    Array.from({ length: Math.min(50, Number(to) - Number(from) + 1) }, (_unused, step) => Number(from) + step).join(),
  );
  return spelled.match(/\d+(\.\d)?/g) ?? [];
}

function mentionsIn(text: string): string[] {
  return [...text.matchAll(MENTION)].flatMap(([, noun, numbers = "", word, step, section]) => {
    if (!noun) return keyOf(word ?? step ?? section ?? "");
    return numbersIn(numbers).map((number) => `${/^p/i.test(noun) ? "phase " : "us"}${keyOf(number)}`);
  });
}

function callsItself({ names, title, steps }: Group): string[] {
  return [
    ...names,
    ...mentionsIn(title),
    ...steps.flatMap(({ id, serves }) => [keyOf(id), ...serves.filter((label) => label.startsWith("us"))]),
  ];
}

/** What the lines say that each group waits for. A group whose statement is unclear is in `afterAll`. */
function readStatements(lines: Line[], groups: Group[]): { stated: Map<Group, Group[]>; afterAll: Set<Group> } {
  const named = indexBy(groups, callsItself);
  const groupsIn = (keys: string[]): Group[] => unique(keys.flatMap((key) => named.get(key) ?? []));
  const stated = new Map<Group, Group[]>();
  const afterAll = new Set<Group>();
  for (const { kind, text } of lines.slice(0, 500)) {
    const [subject = "", ...rest] = kind === "text" ? text.slice(0, 500).split(WAITS) : [];
    const [head = "", ...lead] = subject.split(/[:：]/);
    const clauses = rest
      .map((clause) => clause.split(/ [-–—] |[;；。]|\. /)[0] ?? "")
      .filter((clause) => !DENIES.test(clause));
    if (clauses.length === 0 || DENIES.test(lead.join()) || DENIES.test(head)) continue;
    const keys = mentionsIn(clauses.join(" "));
    const isClear =
      keys.length > 0 &&
      keys.every((key) => named.has(key)) &&
      !/\b(all|every\w*|stories)\b|所有/i.test(clauses.join());
    // A statement about one step says nothing about the rest of its group.
    for (const group of groupsIn(mentionsIn(head).filter((key) => !/^t\d/.test(key)))) {
      if (isClear) stated.set(group, [...(stated.get(group) ?? []), ...groupsIn(keys)]);
      else afterAll.add(group);
    }
  }
  return { stated, afterAll };
}

/** Besides what is stated, a group still waits for the groundwork, and for earlier parts of its own phase. */
function waitOnlyFor(group: Group, earlier: Group[], waits: Group[]): void {
  const isNeeded = (other: Group): boolean =>
    waits.includes(other) ||
    /setup|foundation/i.test(other.title) ||
    other.names.some((name) => group.names.includes(name));
  group.inOrder = false;
  group.after = earlier
    .filter(isNeeded)
    .map((other) => ({ written: other.title, keys: [`#${other.source.line}`], source: group.source }));
}

/**
 * Frees groups from line order where a section written for people says what they wait for. Only plain statements about
 * earlier groups count. Anything else leaves the line order, which is slower and never wrong.
 */
export function withStatedOrder(source: Source, outline: ListOutline): Outline {
  const { groups, findings } = outline;
  const sections = blocksNamed(source.lines, SECTION);
  const statements = sections.flatMap(({ lines }) => lines);
  const { stated, afterAll } = readStatements(statements, groups);
  for (const [index, group] of groups.entries()) {
    const earlier: Group[] = groups.slice(0, index);
    const waits = stated.get(group) ?? [];
    if (!afterAll.has(group) && waits.some((other) => earlier.includes(other))) waitOnlyFor(group, earlier, waits);
  }
  for (const group of groups) group.names.push(`#${group.source.line}`);
  const [first] = sections;
  if (!first || groups.length < 2 || stated.size + afterAll.size > 0) return outline;
  const message =
    'No order could be read from this section, so the tasks run one after another. To free one, write "Phase 4: depends on Phase 2".';
  return { ...outline, findings: [...findings, warningIn(placeIn(source, first.head), "order-not-read", message)] };
}
