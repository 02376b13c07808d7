import { createHash } from "node:crypto";
import { paragraphs } from "./layout.ts";

// A pull request's description is shared with people. Our text stands in named parts, each marked with its digest, so
// that we can replace what we wrote and nothing else.

const PART = /<!-- briefwright:part (\w+) (\w+) -->\r?\n([^]*?)\r?\n<!-- briefwright:end -->/g;

/** The headings of a team's template under which each part belongs. */
const HEADINGS: Record<string, RegExp> = {
  what: /descri|summary|what|change|overview|purpose/i,
  why: /why|motivation|context|background|reason|problem/i,
  issue: /issue|ticket|fixes|closes|related|link/i,
  evidence: /test|verif|evidence|proof|\bqa\b/i,
  review: /review|notes?\b|additional|other/i,
};

function digestOf(text: string): string {
  return createHash("sha256").update(text.replace(/\s+/g, " ").trim()).digest("hex").slice(0, 8);
}

/** `heading` is left out where the part goes under one of the team's. */
export function part(name: string, heading: string, text: string): string {
  // Our marks can stand in a code block that quotes somebody.
  const body = paragraphs(heading && text && `### ${heading}`, text).replaceAll(
    "<!-- briefwright:",
    "<!--\u200b briefwright:",
  );
  return `<!-- briefwright:part ${name} ${digestOf(body)} -->\n${body}\n<!-- briefwright:end -->`;
}

function partsOf(text: string): Map<string, string> {
  const parts = new Map([...text.matchAll(PART)].map(([, name = "", , body = ""]) => [name, body]));
  return parts.size > 0 ? parts : new Map([["what", text]]);
}

function withoutHeading(body: string): string {
  return body.replace(/^### .*\n\n/, "");
}

/** The team's template, with each of our parts under the heading that asks for it, and the others on top. */
export function intoTemplate(ours: string, template: string | null): string {
  const left = partsOf(ours);
  const filled = (template ?? "").replace(/^#{1,4} .*$/gm, (heading) => {
    const isChecklist = /type of|kind of|checklist/i.test(heading);
    // "What tests were run?" asks for evidence, so the more particular headings are tried first.
    const name = Object.keys(HEADINGS).findLast((key) => left.has(key) && HEADINGS[key]?.test(heading));
    if (name === undefined || isChecklist) return heading;
    const body = withoutHeading(left.get(name) ?? "");
    left.delete(name);
    return `${heading}\n\n${part(name, "", body)}\n`;
  });
  return paragraphs(...[...left].map(([name, body]) => part(name, "", body)), filled.trim());
}

/** `present` with our parts brought up to date. A part that a person has edited stays, as theirs, above the new one. */
export function withNewParts(present: string, ours: string): string {
  const left = partsOf(ours);
  const updated = present.replace(PART, (whole, name: string, digest: string, old: string) => {
    const body = left.get(name);
    if (body === undefined) return whole;
    left.delete(name);
    const fresh = old === "" || old.startsWith("### ") ? body : withoutHeading(body);
    if (digestOf(fresh) === digest) return whole;
    return paragraphs(digestOf(old) !== digest && old, part(name, "", fresh));
  });
  return paragraphs(updated.trim(), ...[...left].map(([name, body]) => part(name, "", body)));
}
