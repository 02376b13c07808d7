import { isPlaceholder } from "../../text/words.ts";
import type { Brief } from "../brief.ts";

/** Something that others will call, beyond doubt. */
export const ROUTE = /\b(GET|POST|PUT|PATCH|DELETE) `?\/|\b[Nn]ew (endpoints?|webhooks?|API)\b/;
export const INTERFACE = /\b([Ee]ndpoints?|[Ww]ebhooks?|GraphQL|gRPC|(REST|HTTP|public) API)\b/;

/** A brief that names a route and has no contracts gets, as its contracts, its own sentences about that route. */
export function withContracts<B extends Pick<Brief, "criteria" | "sections">>(brief: B): B {
  const lines = [...(brief.sections.goal ?? "").split("\n"), ...brief.criteria.map(({ text }) => text)];
  const named = new Set(lines.filter((line) => ROUTE.test(line)).map((line) => `- ${line.replace(/^[-*#>\s]+/, "")}`));
  if (named.size === 0 || !isPlaceholder(brief.sections.contracts ?? "")) return brief;
  return { ...brief, sections: { ...brief.sections, contracts: [...named].join("\n") } };
}
