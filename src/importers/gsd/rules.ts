import type { Finding } from "../../documents/finding.ts";
import { errorIn, warningIn } from "../outline.ts";
import { indexBy } from "../text/lists.ts";
import { textsOf } from "../text/meta.ts";
import { metaText, placeIn } from "../text/source.ts";
import { findAll, parsePlan } from "./elements.ts";
import { namesOf, type Position } from "./order.ts";
import { fieldIn, readStep } from "./steps.ts";

function waveFindings({ source, id, phase, wave, dependsOn }: Position, named: Map<string, Position[]>): Finding[] {
  const place = placeIn(source, source.meta.get("wave")?.line);
  if (wave === null)
    return metaText(source, "wave")
      ? [errorIn(place, "gsd-wave", "The wave is not a whole number. Write 1 or more.")]
      : [];
  // Each phase counts its own waves.
  const before = (dependsOn ?? []).flatMap(({ keys }) => keys.map((key) => named.get(key)).find(Boolean) ?? []);
  return before
    .filter((other) => other.phase === phase && other.id !== id && (other.wave ?? -1) >= wave)
    .map((other) =>
      errorIn(
        place,
        "gsd-wave",
        `${id} is in wave ${wave}, but depends on ${other.id} in wave ${other.wave}. Move it to a later wave.`,
      ),
    );
}

function taskFindings({ source, id }: Position): Finding[] {
  const tasks = findAll(parsePlan(source.lines), "task").map((task, index) => ({
    task,
    ...readStep(source, task, `${id}.${index + 1}`),
  }));
  const checkpoint = tasks.find(({ step }) => step.kind !== "auto")?.step;
  const place = placeIn(source, source.meta.get("autonomous")?.line);
  const autonomous = metaText(source, "autonomous").toLowerCase();
  const findings: Finding[] = [];
  if (checkpoint && /^(true|yes)$/.test(autonomous)) {
    const message = `The plan is marked autonomous, but stops for a person on line ${checkpoint.source.line}. Write "autonomous: false".`;
    findings.push(errorIn(place, "gsd-autonomous", message));
  }
  if (!checkpoint && /^(false|no)$/.test(autonomous) && textsOf(source.meta.get("usersetup")?.value).length === 0) {
    const message =
      "The plan is marked as not autonomous, but has no checkpoint, so it will not stop. Add one, or write true.";
    findings.push(warningIn(place, "gsd-autonomous", message));
  }
  for (const { task, step } of tasks.filter((each) => each.step.kind === "auto")) {
    const hasCheck =
      step.verify.length > 0 ||
      fieldIn(task, "verify")?.some(({ text }) => text.trim()) ||
      findAll(task, "manual").length + findAll(task, "automated").length > 0;
    if (!hasCheck)
      findings.push(
        errorIn(step.source, "verify-missing", `${step.id}: Nothing proves this task. Add a <verify> with a command.`),
      );
    if (!fieldIn(task, "files") && !source.meta.has("filesmodified"))
      findings.push(
        warningIn(step.source, "files-missing", `${step.id}: This task names no files. List them in <files>.`),
      );
  }
  return findings;
}

export function gsdFindings(positions: Position[]): Finding[] {
  const named = indexBy(positions, namesOf);
  return positions.flatMap((position) => [...waveFindings(position, named), ...taskFindings(position)]);
}
