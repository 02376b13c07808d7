import { type Finding, quoted } from "../../documents/finding.ts";
import { headedLeaves } from "../checklist/headed.ts";
import { checkCount } from "../failure.ts";
import { type Group, newGroup, newStep, type Step, warningIn } from "../outline.ts";
import { verifyCommands } from "../text/commands.ts";
import { runsOf } from "../text/lists.ts";
import { blocksOf, headingName, paragraphs, textOf, titleOf } from "../text/markdown.ts";
import { textsOf } from "../text/meta.ts";
import { isOutsideRepository, listedPaths } from "../text/paths.ts";
import { placeIn, type Source } from "../text/source.ts";
import { childOf, type Element, findAll, markdownOf, ownLines, parsePlan } from "./elements.ts";
import { readMustHaves } from "./must-haves.ts";
import type { Position } from "./order.ts";
import { readStep } from "./steps.ts";

/** These two tell GSD's own executor where its workflow is and where to write its summary. */
const MACHINERY = ["execution_context", "output"];
const CONTEXT_LINE = /^ {0,8}(?:- )?@(\S{0,300}[./]\S{1,300})/;

function taskElements(root: Element): Element[] {
  const tasks = findAll(root, "task");
  return tasks.length > 0 ? tasks : findAll(root, "feature");
}

function sectionOf(root: Element, name: string): ReturnType<typeof ownLines> {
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
  const setup = source.meta.get("usersetup");
  const message = "This plan needs services that a person must set up. Do that before you approve it.";
  return textsOf(setup?.value).length > 0
    ? [...outside, warningIn(placeIn(source, setup?.line), "user-setup", message)]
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
function gistOf(objective: string): string {
  const [sentence = ""] = objective.slice(0, 500).split(/\n\n|\.(?:\s|$)|。/);
  return sentence.length > 80
    ? (/^.{24,100}?(?=: | \(| [-–—]{1,2} |, |，)/s.exec(sentence)?.[0] ?? sentence)
    : sentence;
}

function bullets(label: string, texts: string[]): string {
  return texts.length > 0 ? `**${label}:**\n\n${texts.map((text) => `- ${text}`).join("\n")}` : "";
}

/** One plan is one task, unless checkpoints cut it: each of those is a task for a person. */
export function readPlanFile(position: Position): { groups: Group[]; objective: string; findings: Finding[] } {
  const { source, id } = position;
  const root = parsePlan(source.lines);
  const objective = textOf(sectionOf(root, "objective")) || textOf(sectionOf(root, "goal"));
  const heading = ownLines(root).some((line) => line.heading?.level === 1) ? source.title : "";
  const title = titleOf(heading || gistOf(objective) || `Plan ${id}`);
  const { steps, findings, isTagged } = stepsOf(position, root, title);
  const { mustHaves, notes } = readMustHaves(source.meta.get("musthaves")?.value);
  const claimed = new Set(steps.flatMap(({ files }) => files));
  const files = listedPaths(textsOf(source.meta.get("filesmodified")?.value)).filter((file) => !claimed.has(file));
  const opening = markdownOf(root, [...MACHINERY, "tasks", "task", "feature", "verification", "success_criteria"]);
  const between = findAll(root, "tasks").map((tasks) => markdownOf(tasks, ["task", "feature"]));
  const closing = markdownOf({
    ...root,
    content: ["verification", "success_criteria"].flatMap((name) => childOf(root, name) ?? []),
  });
  const runs = runsOf(steps, (step) => step.kind === "auto" || step);
  checkCount(source.path, runs.length, "tasks");
  const lastWork = runs.findLast(([{ kind }]) => kind === "auto") ?? runs.at(-1);
  const groups = runs.map((run) => {
    const [{ kind, title: firstTitle, source: place }] = run;
    const isLast = run === lastWork;
    const isWork = kind === "auto";
    const instructions = paragraphs(
      (isWork || isLast) &&
        paragraphs(
          opening,
          ...between,
          bullets("Requirements", textsOf(source.meta.get("requirements")?.value)),
          bullets("Set up by a person", textsOf(source.meta.get("usersetup")?.value)),
        ),
      ...(isTagged ? run : []).map((step) => paragraphs(`**Step ${step.id}: ${step.title}**`, step.text)),
      isLast && paragraphs(closing && "**When every step is done**", closing, bullets("Must also hold", notes)),
    );
    const verify = isLast && isWork ? verifyCommands(sectionOf(root, "verification")) : [];
    return newGroup({
      title: isWork && runs.filter(([step]) => step.kind === "auto").length === 1 ? title : firstTitle,
      source: place,
      steps: run,
      instructions: withContextLines(instructions),
      settings: { kind, files: isWork ? files : [], verify, ...(isLast ? { must_haves: mustHaves } : {}) },
    });
  });
  return { groups, objective, findings: [...findings, ...contextWarnings(source, root)] };
}
