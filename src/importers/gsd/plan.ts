import { type Finding, quoted } from "../../text/finding.ts";
import { bullets, paragraphs } from "../../text/layout.ts";
import type { Line } from "../../text/lines.ts";
import { headedLeaves } from "../checklist/headed.ts";
import { checkCount } from "../failure.ts";
import { type Group, newGroup, newStep, type Step, warningIn } from "../outline.ts";
import { verifyCommands } from "../text/commands.ts";
import { stretchesOf } from "../text/lists.ts";
import { blocksOf, headingName, textOf, titleOf } from "../text/markdown.ts";
import { isOutsideRepository, listedPaths } from "../text/paths.ts";
import { metaPlace, metaTexts, placeIn, type Source } from "../text/source.ts";
import { childOf, type Element, findAll, markdownOf, ownLines, parsePlan } from "./elements.ts";
import { readMustHaves } from "./must-haves.ts";
import type { Position } from "./order.ts";
import { readStep } from "./steps.ts";

/** These two tell GSD's own executor where its workflow is and where to write its summary. */
const EXECUTOR_TAGS = ["execution_context", "output"];
const CLOSING = ["verification", "success_criteria"];
const CONTEXT_LINE = /^ {0,8}(?:- )?@(\S{0,300}[./]\S{1,300})/;

function taskElements(root: Element): Element[] {
  const tasks = findAll(root, "task");
  return tasks.length > 0 ? tasks : findAll(root, "feature");
}

function sectionOf(root: Element, name: string): Line[] {
  const headed = blocksOf(ownLines(root), (title) => headingName(title) === name).flatMap(({ lines }) => lines);
  return [...ownLines(childOf(root, name)), ...headed];
}

/** `@file` means "read this first". A file outside the repository cannot be read. */
function withContextLines(text: string): string {
  return text.replace(new RegExp(CONTEXT_LINE, "gm"), (line, path: string) => {
    if (!/\.\w+$|\/$/.test(path) || /^\w+\.\w+\(/.test(path)) return line;
    return isOutsideRepository(path) ? "" : `- Read \`${path}\``;
  });
}

function contextWarnings(source: Source, root: Element): Finding[] {
  const outside = sectionOf(root, "context").flatMap((line) => {
    const path = CONTEXT_LINE.exec(line.text)?.[1] ?? "";
    const message = `${quoted(path)} is outside the repository, so agents cannot read it. Write its path from the repository's root.`;
    return isOutsideRepository(path) ? warningIn(placeIn(source, line), "context-outside", message) : [];
  });
  const message = "This plan needs services that a person must set up. Do that before you approve it.";
  return metaTexts(source, "usersetup").length > 0
    ? [...outside, warningIn(metaPlace(source, "usersetup"), "user-setup", message)]
    : outside;
}

function stepsOf(
  { source, id }: Position,
  root: Element,
  title: string,
): { steps: Step[]; findings: Finding[]; isTagged: boolean } {
  const tagged = taskElements(root).map((task, index) => readStep(source, task, `${id}.${index + 1}`));
  if (tagged.length > 0)
    return {
      steps: tagged.map(({ step }) => step),
      findings: tagged.flatMap(({ findings }) => findings),
      isTagged: true,
    };
  const headed = headedLeaves(source).map(({ step }, index) => ({ ...step, id: `${id}.${index + 1}`, needs: [] }));
  if (headed.length > 0) return { steps: headed, findings: [], isTagged: false };
  const message = "This plan has no <task> elements, so all of it was read as one step.";
  const whole = newStep({ id: `${id}.1`, title, source: placeIn(source), text: markdownOf(root) });
  return { steps: [whole], findings: [warningIn(placeIn(source), "no-task-elements", message)], isTagged: false };
}

/** The first sentence, and of a long one the part before its details. */
function shortObjective(objective: string): string {
  const [sentence = ""] = objective.slice(0, 500).split(/\n\n|\.(?:\s|$)|。/);
  return sentence.length > 80
    ? (/^.{24,100}?(?=: | \(| [-–—]{1,2} |, |，)/s.exec(sentence)?.[0] ?? sentence)
    : sentence;
}

function labelled(label: string, texts: string[]): string {
  return texts.length > 0 ? `**${label}:**\n\n${bullets(texts)}` : "";
}

/** What the plan says around its tasks, which goes before the steps. */
function openingOf(source: Source, root: Element): string {
  return paragraphs(
    markdownOf(root, [...EXECUTOR_TAGS, ...CLOSING, "tasks", "task", "feature"]),
    ...findAll(root, "tasks").map((tasks) => markdownOf(tasks, ["task", "feature"])),
    labelled("Requirements", metaTexts(source, "requirements")),
    labelled("Set up by a person", metaTexts(source, "usersetup")),
  );
}

function closingOf(root: Element, notes: string[]): string {
  const checks = markdownOf({ ...root, content: CLOSING.flatMap((name) => childOf(root, name) ?? []) });
  return paragraphs(checks && "**When every step is done**", checks, labelled("Must also hold", notes));
}

/** One plan is one task, unless checkpoints cut it: each of those is a task for a person. */
export function readPlanFile(position: Position): { groups: Group[]; objective: string; findings: Finding[] } {
  const { source, id } = position;
  const root = parsePlan(source.lines);
  const objective = textOf(sectionOf(root, "objective")) || textOf(sectionOf(root, "goal"));
  const heading = ownLines(root).some((line) => line.heading?.level === 1) ? source.title : "";
  const title = titleOf(heading || shortObjective(objective) || `Plan ${id}`);
  const { steps, findings, isTagged } = stepsOf(position, root, title);
  const { mustHaves, notes } = readMustHaves(source.meta.get("musthaves")?.value);
  const claimed = new Set(steps.flatMap(({ files }) => files));
  const files = listedPaths(metaTexts(source, "filesmodified")).filter((file) => !claimed.has(file));
  const opening = openingOf(source, root);
  const stretches = stretchesOf(steps, (step) => step.kind === "auto" || step);
  checkCount(source.path, stretches.length, "tasks");
  const work = stretches.filter(([{ kind }]) => kind === "auto");
  const groups = stretches.map((stretch) => {
    const [{ kind, title: firstTitle, source: place }] = stretch;
    const isLast = stretch === (work.at(-1) ?? stretches.at(-1));
    const isWork = kind === "auto";
    const instructions = paragraphs(
      (isWork || isLast) && opening,
      ...(isTagged ? stretch : []).map((step) => paragraphs(`**Step ${step.id}: ${step.title}**`, step.text)),
      isLast && closingOf(root, notes),
    );
    const verify = isLast && isWork ? verifyCommands(sectionOf(root, "verification")) : [];
    return newGroup({
      title: isWork && work.length === 1 ? title : firstTitle,
      source: place,
      steps: stretch,
      instructions: withContextLines(instructions),
      settings: { kind, files: isWork ? files : [], verify, ...(isLast ? { must_haves: mustHaves } : {}) },
    });
  });
  return { groups, objective, findings: [...findings, ...contextWarnings(source, root)] };
}
