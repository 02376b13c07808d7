import { type Finding, quoted } from "../../text/finding.ts";
import type { Line } from "../../text/lines.ts";
import { PHASE } from "../checklist/batches.ts";
import { boxOf, idPattern, isNumberedBy } from "../checklist/items.ts";
import { readChecklist } from "../checklist/read.ts";
import { errorIn, type Format, type Unit, warningIn } from "../outline.ts";
import { readSpec } from "../spec/sections.ts";
import { type Block, blocksNamed, blocksOf, fieldOf, hasHeading, labelOf, textOf } from "../text/markdown.ts";
import { placeIn, type Source } from "../text/source.ts";
import { specFormat } from "./specs.ts";

const IDS = idPattern(String.raw`[Pp]\d{1,3}\.\d{1,3}[a-z]?`);
const PHASE_PARTS = {
  Goal: /^goal$/,
  Deliverable: /^deliverables?$/,
  Tasks: /^tasks$/,
  Checkpoints: /^checkpoints?$/,
  "Phase N Complete": /^phase (\S+ )?(is )?(complete|checkpoint)/,
};
const SECTIONS = {
  Overview: /^overview$/,
  "Solution Design": /^(solution design|architecture( and)? design)$/,
  "Implementation Strategy": /^implementation strategy$/,
};
/** What each section must give, and the words by which its headings and labels are known. */
const PARTS: Record<keyof typeof SECTIONS, Record<string, RegExp>> = {
  Overview: { "the problem": /problem/i, "the purpose": /purpose|goal|objective/i, "the scope": /scope/i },
  "Solution Design": {
    "the components": /component/i,
    "the reasons for its choices": /rationale|reason|decision|trade.?off|why/i,
    "the dependencies": /dependenc/i,
    "the behaviour at run time": /run.?time|behaviou?r|flow/i,
  },
  "Implementation Strategy": { "the approach to development": /approach/i },
};
const MARKERS = ["CREATE", "MODIFY", "REMOVE"];

function planOf({ beside }: Unit): Source | undefined {
  return beside.find(({ path }) => /plan\.md$/i.test(path));
}

function sectionOf(plan: Source, name: RegExp): Block | undefined {
  return blocksNamed(plan.lines, name)[0];
}

function sectionText(plan: Source, name: RegExp): string {
  return textOf(sectionOf(plan, name)?.lines ?? []);
}

/** A part of a phase is labelled with a colon, or else by a heading or in bold. */
function partName(line: Line): string {
  const headed = /^[#* ]{2,8}(phase \d+ (?:is )?complete|goal|deliverable|tasks|checkpoints)\b/i.exec(line.text)?.[1];
  return labelOf(line)?.name ?? headed?.toLowerCase() ?? "";
}

function misnumberedTasks(source: Source, lines: Line[], phase: number): Finding[] {
  const findings: Finding[] = [];
  let next = 1;
  for (const line of lines) {
    const id = IDS.exec(boxOf(line)?.rest ?? "")?.[1];
    if (!id) continue;
    const [inPhase, number = next] = (id.match(/\d+/g) ?? []).map(Number);
    const message = `${id} should be P${phase}.${next}. Tasks are numbered from 1 in each phase, without gaps.`;
    if (inPhase !== phase || number !== next) findings.push(errorIn(placeIn(source, line), "cwf-numbering", message));
    next = number + 1;
  }
  return findings;
}

function phaseNumber(title: string): number {
  return Number.parseFloat(PHASE.exec(title)?.[1] ?? "");
}

function phaseFindings(source: Source, { head, title, lines }: Block, previous: Block | undefined): Finding[] {
  const phase = phaseNumber(title);
  // The first phase may be 0 or 1.
  const expected = previous ? phaseNumber(previous.title) + 1 : Math.min(phase, 1);
  const place = placeIn(source, head);
  const names = lines.map(partName);
  const missing = Object.entries(PHASE_PARTS)
    .filter(([, pattern]) => !names.some((name) => pattern.test(name)))
    .map(([part]) => part.replace(" N ", ` ${phase} `));
  const gap = `Phase ${expected} should come here, not ${phase}. Number the phases without gaps.`;
  return [
    ...missing.map((part) => errorIn(place, "cwf-phase-part", `Phase ${phase} has no "**${part}:**". Add it.`)),
    ...(phase === expected ? [] : [errorIn(place, "cwf-numbering", gap)]),
    ...misnumberedTasks(source, lines, phase),
  ];
}

/** A word in brackets after a path. In code it must be on a row of a file tree, and in prose in capitals. */
function markerOn({ kind, text }: Line): string | undefined {
  const marker = /(?:──|\.\w{1,8}\b|\/)[^[\n]{0,100} \[([A-Za-z]{3,12})\](?!\()/.exec(text.slice(0, 300))?.[1];
  const counts = kind === "code" ? /──|^\s*\S+\s+\[/.test(text) : marker === marker?.toUpperCase();
  return counts ? marker : undefined;
}

function markerFindings(plan: Source): Finding[] {
  if (!plan.lines.some(markerOn)) {
    const message =
      "No file is marked [CREATE], [MODIFY] or [REMOVE]. Add a file tree with those markers to the design.";
    return [errorIn(placeIn(plan, sectionOf(plan, SECTIONS["Solution Design"])?.head), "cwf-file-marker", message)];
  }
  return plan.lines.flatMap((line) => {
    const marker = markerOn(line);
    if (!marker || MARKERS.includes(marker.toUpperCase())) return [];
    const message = `${quoted(marker)} is not a file marker. Write ${MARKERS.join(", ")} or none.`;
    return errorIn(placeIn(plan, line), "cwf-file-marker", message);
  });
}

/** A section that has headings or labels is judged by those, and one of plain prose by its words. */
function partFindings(plan: Source, heading: keyof typeof SECTIONS): Finding[] {
  const section = sectionOf(plan, SECTIONS[heading]);
  if (!section || !textOf(section.lines)) return [];
  const prose = section.lines.filter(({ kind }) => kind === "text");
  const labels = prose.flatMap(
    (line) => line.heading?.title ?? labelOf(line)?.name ?? /^\W*\*\*(.+?)\*\*/.exec(line.text)?.[1] ?? [],
  );
  const said = labels.length > 0 ? labels.join("\n") : textOf(prose);
  const missing = Object.entries(PARTS[heading])
    .filter(([, words]) => !words.test(said))
    .map(([part]) =>
      warningIn(
        placeIn(plan, section.head),
        "cwf-plan-part",
        `"${heading}" does not give ${part}. Add it under a heading or label of its own.`,
      ),
    );
  const box = heading === "Implementation Strategy" ? prose.find(boxOf) : undefined;
  const message = "The strategy holds a checklist. Move its tasks to the task list.";
  return box ? [...missing, warningIn(placeIn(plan, box), "cwf-plan-part", message)] : missing;
}

function planFindings(plan: Source): Finding[] {
  const missing = Object.entries(SECTIONS)
    .filter(([, name]) => !sectionText(plan, name))
    .map(([heading]) =>
      errorIn(placeIn(plan), "cwf-plan-section", `The plan has no "## ${heading}" with text under it. Add it.`),
    );
  const parts = (["Overview", "Solution Design", "Implementation Strategy"] as const).flatMap((heading) =>
    partFindings(plan, heading),
  );
  return [...missing, ...parts, ...markerFindings(plan)];
}

export const cwf: Format = {
  name: "cwf",
  holds: "plan",
  recognises: ({ lines }) => isNumberedBy(lines, IDS),
  read(unit) {
    const [source] = unit.sources;
    const checkpoints = new Set(fieldOf(source.lines, PHASE_PARTS.Checkpoints).map(({ number }) => number));
    const outline = readChecklist(source, {
      ids: IDS,
      needsId: true,
      isAside: ({ id, line }) => !id && checkpoints.has(line.number),
    });
    const plan = planOf(unit);
    if (!plan) return outline;
    const joined = (name: RegExp, own = ""): string => `${sectionText(plan, name)}\n\n${own}`.trim();
    return {
      ...outline,
      overview: joined(SECTIONS.Overview, outline.overview),
      design: joined(SECTIONS["Solution Design"]),
      strategy: joined(SECTIONS["Implementation Strategy"], outline.strategy),
      spec: readSpec(plan, sectionOf(plan, SECTIONS.Overview)?.lines ?? []),
    };
  },
  rules(unit) {
    const [source] = unit.sources;
    const phases = blocksOf(source.lines, (title) => PHASE.test(title) && !/complete$/i.test(title));
    const plan = planOf(unit);
    const alone = warningIn(
      placeIn(source),
      "cwf-no-plan",
      "There is no plan document beside this task list, so its sections were not checked.",
    );
    return [
      ...phases.flatMap((phase, index) => phaseFindings(source, phase, phases[index - 1])),
      ...(plan ? planFindings(plan) : [alone]),
    ];
  },
};

/** A plan document without its task list. */
export const cwfPlan: Format = {
  ...specFormat(
    "cwf",
    ({ lines }) =>
      hasHeading(lines, /^solution design$/) &&
      (!lines.some(boxOf) || hasHeading(lines, SECTIONS["Implementation Strategy"])),
  ),
  rules: ({ sources: [source] }) => planFindings(source),
};
