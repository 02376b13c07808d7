import { baseName, folderOf } from "../names.ts";
import { keyOf, type Reference } from "../outline.ts";
import { metaPlace, metaText, metaTexts, type Source } from "../text/source.ts";

const NUMBER = String.raw`\d{1,4}(?:\.\d{1,3})?[a-z]?`;
const NUMBERED = new RegExp(`^(${NUMBER})-(${NUMBER}(?:-.+)?)$`, "i");

/** A plan's place among the others. */
export interface Position {
  source: Source;
  /** As people write it: `03-02`. */
  id: string;
  phase: string;
  wave: number | null;
  /** Null if the key is absent, as it is in older plans. */
  dependsOn: Reference[] | null;
}

function withoutEnding(name: string): string {
  return name.replace(/\.md$/i, "").replace(/[-_]?plan$/i, "");
}

/** `01-02`, `01-02-PLAN.md`, `01-auth-02` and a bare `2` all name a plan. `01-auth` and `phase 1` name a whole phase. */
function keysFor(written: string, phase: string): string[] {
  const [withoutRemark = ""] = written.slice(0, 200).split(/ [(–—-]/);
  const name = keyOf(withoutEnding(baseName(withoutRemark))).replace(/^plan[ _-]?/, "");
  const [first, ...others] = name.match(/\d+(\.\d+)?[a-z]?\b/g) ?? [];
  if (name.startsWith("phase") && others.length === 0) return [`phase ${first}`];
  if (first === name)
    return [name.replace(".", "-"), `${phase}-${name}`]
      .filter((key) => key.includes("-"))
      .concat(name === phase ? [] : `phase ${name}`);
  return [name, `${phase}-${name}`, others.length > 0 ? `${first}-${others.at(-1)}` : `phase ${first}`];
}

function dependenciesOf(source: Source, phase: string): Reference[] | null {
  if (!source.meta.has("dependson")) return null;
  return metaTexts(source, "dependson")
    .flatMap((text) => (text.includes("(") ? text : text.split(/, ?/)))
    .filter((text) => !/^(none|null|n\/a|[~–—-]*)$/i.test(text))
    .map((written) => ({ written, keys: keysFor(written, phase), source: metaPlace(source, "dependson") }));
}

export function positionOf(source: Source): Position {
  const stem = withoutEnding(baseName(source.path));
  const [, phaseInName, planInName] =
    NUMBERED.exec(stem) ?? NUMBERED.exec(/^plan (\S+):/i.exec(source.title)?.[1] ?? "") ?? [];
  const leading = (text: string): string | undefined => new RegExp(`^(?:phase.)?(${NUMBER})\\b`, "i").exec(text)?.[1];
  const phase = phaseInName ?? leading(metaText(source, "phase")) ?? leading(baseName(folderOf(source.path))) ?? "";
  const stated = metaText(source, "plan").slice(0, 40);
  const plan = planInName ?? (NUMBERED.exec(stated)?.[2] || stated || /\d+/.exec(stem)?.[0] || stem || "1");
  const wave = /^\d{1,4}$/.test(metaText(source, "wave")) ? Number(metaText(source, "wave")) : null;
  return {
    source,
    id: [phase, plan].filter(Boolean).join("-"),
    phase: keyOf(phase),
    wave,
    dependsOn: dependenciesOf(source, keyOf(phase)),
  };
}

export function namesOf({ id, phase, source }: Position): string[] {
  const stated = metaText(source, "plan");
  return [
    keyOf(id),
    `phase ${phase}`,
    ...(phase ? [] : [`-${keyOf(id)}`]),
    ...(stated && id.endsWith(stated) ? [`${phase}-${keyOf(stated)}`] : []),
  ];
}

/** What a plan waits for without saying so: the phase before, and else the earlier waves or the plan before. */
export function impliedBy(position: Position, all: Position[]): Position[] {
  const earlier = all.slice(0, all.indexOf(position));
  const phaseBefore = earlier.findLast(({ phase }) => phase !== position.phase)?.phase;
  const before = earlier.filter(({ phase }) => phase === phaseBefore);
  const { wave, dependsOn, phase } = position;
  if (dependsOn?.length) return before;
  if (wave !== null) return [...before, ...all.filter((other) => other.phase === phase && (other.wave ?? wave) < wave)];
  return dependsOn ? before : [...before, ...earlier.filter((other) => other.phase === phase).slice(-1)];
}
