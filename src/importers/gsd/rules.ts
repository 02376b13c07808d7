import type { Finding } from "../../text/finding.ts";
import { errorIn, type Step, warningIn } from "../outline.ts";
import { indexBy } from "../text/lists.ts";
import { metaPlace, metaText, metaTexts, type Source } from "../text/source.ts";
import { type Element, findAll, parsePlan } from "./elements.ts";
import { namesOf, type Position } from "./order.ts";
import { fieldIn, readStep } from "./steps.ts";

function waveFindings({ source, id, phase, wave, dependsOn }: Position, named: Map<string, Position[]>): Finding[] {
  const place = metaPlace(source, "wave");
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

function autonomyFindings(source: Source, steps: Step[]): Finding[] {
  const checkpoint = steps.find(({ kind }) => kind !== "auto");
  const place = metaPlace(source, "autonomous");
  const autonomous = metaText(source, "autonomous");
  if (checkpoint) {
    const message = `The plan is marked autonomous, but stops for a person on line ${checkpoint.source.line}. Write "autonomous: false".`;
    return /^(true|yes)$/i.test(autonomous) ? [errorIn(place, "gsd-autonomous", message)] : [];
  }
  if (!/^(false|no)$/i.test(autonomous) || metaTexts(source, "usersetup").length > 0) return [];
  const message =
    "The plan is marked as not autonomous, but has no checkpoint, so it will not stop. Add one, or write true.";
  return [warningIn(place, "gsd-autonomous", message)];
}

function missingFields({ meta }: Source, task: Element, { id, kind, verify, source }: Step): Finding[] {
  if (kind !== "auto") return [];
  const hasCheck =
    verify.length > 0 ||
    fieldIn(task, "verify")?.some(({ text }) => text.trim()) ||
    findAll(task, "manual").length + findAll(task, "automated").length > 0;
  const findings: Finding[] = [];
  if (!hasCheck)
    findings.push(errorIn(source, "verify-missing", `${id}: Nothing proves this task. Add a <verify> with a command.`));
  if (!fieldIn(task, "files") && !meta.has("filesmodified"))
    findings.push(warningIn(source, "files-missing", `${id}: This task names no files. List them in <files>.`));
  return findings;
}

function taskFindings({ source, id }: Position): Finding[] {
  const tasks = findAll(parsePlan(source.lines), "task").map((task, index) => ({
    task,
    step: readStep(source, task, `${id}.${index + 1}`).step,
  }));
  const steps = tasks.map(({ step }) => step);
  return [...autonomyFindings(source, steps), ...tasks.flatMap(({ task, step }) => missingFields(source, task, step))];
}

export function gsdFindings(positions: Position[]): Finding[] {
  const named = indexBy(positions, namesOf);
  return positions.flatMap((position) => [...waveFindings(position, named), ...taskFindings(position)]);
}
