import { placeBrief } from "../../documents/read-brief.ts";
import { placePlan } from "../../documents/read-plan.ts";
import { describeFinding, errorsIn, type Reading } from "../../text/finding.ts";
import { infoOf } from "../../text/lines.ts";
import { ImportError } from "../failure.ts";
import { type Format, newGroup, newStep } from "../outline.ts";
import { placeIn, type Source } from "../text/source.ts";

function valueOf<Value>({ path }: Source, { value, findings }: Reading<Value>): Value {
  if (value) return value;
  throw new ImportError(
    "unreadable",
    errorsIn(findings)
      .map((finding) => describeFinding({ ...finding, file: path }))
      .join("\n"),
  );
}

function hasTaskSettings({ lines }: Source): boolean {
  return lines.some(({ heading }, index) => {
    if (!/^\**T\d+\**:/i.test(heading?.title ?? "")) return false;
    const below = lines.slice(index + 1, index + 4).find(({ text }) => text.trim());
    return below !== undefined && /^ya?ml/.test(infoOf(below) ?? "");
  });
}

/** Briefwright's own plan, written by hand or for another issue. Nothing in it is changed. */
export const briefwrightPlan: Format = {
  name: "briefwright",
  holds: "plan",
  hasFields: true,
  recognises: (source) =>
    hasTaskSettings(source) ||
    (source.meta.has("format") && source.lines.some(({ heading }) => heading?.title === "Tasks")),
  read({ sources: [source] }) {
    const { plan, tasks } = valueOf(source, placePlan(source.text));
    const groups = tasks.map(({ task, lineOf }) => {
      const { id, title, kind, instructions, depends_on } = task;
      const place = placeIn(source, lineOf());
      const after = depends_on.map((written) => ({ written, keys: [`#${written}`], source: place }));
      const steps = [newStep({ id, title, kind, source: place, text: instructions })];
      return newGroup({ names: [`#${id}`], title, source: place, steps, instructions, after, settings: task });
    });
    return { plan, groups, findings: [] };
  },
};

export const briefwrightBrief: Format = {
  name: "briefwright",
  holds: "brief",
  recognises: ({ meta }) => meta.has("format") && meta.has("mode"),
  read({ sources: [source] }) {
    const { brief, criteria } = valueOf(source, placeBrief(source.text));
    return {
      spec: { brief, criteria: criteria.map(({ line }) => ({ source: placeIn(source, line), labels: [] })) },
      findings: [],
    };
  },
};
