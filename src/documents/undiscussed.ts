import type { Line } from "../text/lines.ts";
import type { Brief, BriefSection } from "./brief.ts";

const TOPICS: Record<Exclude<BriefSection, "assumptions">, string> = {
  intent: "intent",
  goal: "goal",
  non_goals: "non-goals",
  constraints: "constraints",
  preferences: "preferences",
  non_functional: "non-functional requirements",
  contracts: "interface contracts",
  test_infrastructure: "test infrastructure",
  research: "research",
  prior_attempts: "prior attempts",
};

const NAMES = new Set([...Object.values(TOPICS), "nothing"]);

function listsTopics(text: string): boolean {
  const list = /^not discussed: (.*)$/s.exec(text.trim().toLowerCase())?.[1]?.replace(/\.$/, "");
  return list?.split(",").every((name) => NAMES.has(name.trim())) ?? false;
}

/** The line under Assumptions that names the absent sections. It follows from the brief, so it is not part of it. */
export function findUndiscussed(assumptions: Line[]): Line | undefined {
  return assumptions.findLast(({ kind, text }) => kind === "text" && listsTopics(text));
}

export function undiscussedLine(sections: Brief["sections"]): string {
  const absent = Object.entries(TOPICS).flatMap(([key, name]) => (sections[key as BriefSection]?.trim() ? [] : name));
  // A person's own line of this form must not be the last one, or reading would drop it.
  const isNeeded = absent.length > 0 || sections.assumptions?.split("\n").some(listsTopics);
  return isNeeded ? `Not discussed: ${absent.join(", ") || "nothing"}.` : "";
}
