import type { Line } from "../../text/lines.ts";
import { readHeadedSteps, stepHeadings } from "../checklist/headed.ts";
import { linesOf } from "../checklist/layout.ts";
import { errorIn, type Format } from "../outline.ts";
import { fieldOf, hasHeading } from "../text/markdown.ts";
import { placeIn } from "../text/source.ts";
import { specFormat } from "./specs.ts";

const BRIEF_SECTIONS = [/^intent$/, /^goal$/, /^success criteria$/];

function hasCheck(lines: Line[]): boolean {
  return lines.some(({ text }) => /^\W{0,12}(verif|validat)/i.test(text));
}

export const ultraplan: Format = {
  name: "ultraplan",
  holds: "plan",
  hasFields: true,
  recognises: (source) =>
    stepHeadings(source).some(
      (item) =>
        /^\W*step/i.test(item.title) && fieldOf(linesOf(source, item), /^(verify|on.failure|changes)$/).length > 0,
    ),
  read: ({ sources: [source] }) => readHeadedSteps(source, stepHeadings(source)),
  rules: ({ sources: [source] }) =>
    stepHeadings(source)
      .filter((item) => !hasCheck(linesOf(source, item).slice(1)))
      .map(({ line }) =>
        errorIn(placeIn(source, line), "verify-missing", 'Nothing proves this step. Add "**Verify:**" and a command.'),
      ),
};

export const ultraplanBrief = specFormat("ultraplan", ({ lines }) =>
  BRIEF_SECTIONS.every((name) => hasHeading(lines, name)),
);
