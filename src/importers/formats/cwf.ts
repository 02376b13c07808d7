import { type Finding, quoted } from "../../documents/finding.ts";
import { PHASE } from "../checklist/batches.ts";
import { boxOf, idPattern, isNumberedBy } from "../checklist/items.ts";
import { readChecklist } from "../checklist/read.ts";
import { errorIn, type Format, type Unit, warningIn } from "../outline.ts";
import { readSpec } from "../spec/sections.ts";
import { type Block, blocksOf, fieldOf, hasHeading, headingName, labelOf, textOf } from "../text/markdown.ts";
import { placeIn, type Source } from "../text/source.ts";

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
const MARKERS = ["CREATE", "MODIFY", "REMOVE"];

function planOf({ beside }: Unit): Source | undefined {
  return beside.find(({ path }) => /plan\.md$/i.test(path));
}

function sectionOf(plan: Source | undefined, name: RegExp): Block | undefined {
  return blocksOf(plan?.lines ?? [], (title) => name.test(headingName(title)))[0];
}

function phaseFindings(source: Source, { head, title, lines }: Block, index: number, phases: Block[]): Finding[] {
  const phase = Number(PHASE.exec(title)?.[1]);
  const before = Number(PHASE.exec(phases[index - 1]?.title ?? "")?.[1] ?? Math.min(phase, 1) - 1);
  const labels = lines.map(
    (line) =>
      labelOf(line)?.name ??
      /^[#* ]{2,8}(phase \d+ (?:is )?complete|goal|deliverable|tasks|checkpoints)\b/i
        .exec(line.text)?.[1]
        ?.toLowerCase() ??
      "",
  );
  const findings = Object.entries(PHASE_PARTS)
    .filter(([, name]) => !labels.some((label) => name.test(label)))
    .map(([part]) =>
      errorIn(
        placeIn(source, head),
        "cwf-phase-part",
        `Phase ${phase} has no "**${part.replace(" N ", ` ${phase} `)}:**". Add it.`,
      ),
    );
  if (phase !== before + 1)
    findings.push(
      errorIn(
        placeIn(source, head),
        "cwf-numbering",
        `Phase ${before + 1} should come here, not ${phase}. Number the phases without gaps.`,
      ),
    );
  let next = 1;
  for (const line of lines) {
    const id = IDS.exec(boxOf(line)?.rest ?? "")?.[1];
    if (!id) continue;
    const [inPhase, number = next] = id
      .slice(1)
      .split(".")
      .map((part) => Number.parseInt(part, 10));
    const message = `${id} should be P${phase}.${next}. Tasks are numbered from 1 in each phase, without gaps.`;
    if (inPhase !== phase || number !== next) findings.push(errorIn(placeIn(source, line), "cwf-numbering", message));
    next = number + 1;
  }
  return findings;
}

function planFindings(plan: Source): Finding[] {
  const missing = Object.entries(SECTIONS)
    .filter(([, name]) => !textOf(sectionOf(plan, name)?.lines ?? []))
    .map(([heading]) =>
      errorIn(placeIn(plan), "cwf-plan-section", `The plan has no "## ${heading}" with text under it. Add it.`),
    );
  const marked = plan.lines.flatMap((line) => {
    const marker = /(?:──|\.\w{1,8}\b|\/)[^[\n]{0,100} \[([A-Za-z]{3,12})\](?!\()/.exec(line.text.slice(0, 300))?.[1];
    return marker && (line.kind === "code" ? /──|^\s*\S+\s+\[/.test(line.text) : marker === marker.toUpperCase())
      ? { line, marker }
      : [];
  });
  const unknown = marked
    .filter(({ marker }) => !MARKERS.includes(marker.toUpperCase()))
    .map(({ line, marker }) =>
      errorIn(
        placeIn(plan, line),
        "cwf-file-marker",
        `${quoted(marker)} is not a file marker. Write ${MARKERS.join(", ")} or none.`,
      ),
    );
  const message = "No file is marked [CREATE], [MODIFY] or [REMOVE]. Add a file tree with those markers to the design.";
  const unmarked = errorIn(
    placeIn(plan, sectionOf(plan, SECTIONS["Solution Design"])?.head),
    "cwf-file-marker",
    message,
  );
  return [...missing, ...(marked.length === 0 ? [unmarked] : unknown)];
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
    const [overview, design, strategy] = Object.values(SECTIONS).map((name) => sectionOf(plan, name)?.lines ?? []);
    const joined = (lines: typeof overview, own = ""): string => `${textOf(lines ?? [])}\n\n${own}`.trim();
    const spec = readSpec(plan, overview);
    return {
      ...outline,
      overview: joined(overview, outline.overview),
      design: joined(design),
      strategy: joined(strategy, outline.strategy),
      spec,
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
      ...phases.flatMap((phase, index) => phaseFindings(source, phase, index, phases)),
      ...(plan ? planFindings(plan) : [alone]),
    ];
  },
};

/** A plan document without its task list. */
export const cwfPlan: Format = {
  name: "cwf",
  holds: "brief",
  recognises: ({ lines }) => hasHeading(lines, /^solution design$/) && !lines.some(boxOf),
  read: ({ sources: [source] }) => ({ spec: readSpec(source), findings: [] }),
  rules: ({ sources: [source] }) => planFindings(source),
};
