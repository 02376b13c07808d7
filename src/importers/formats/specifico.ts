import { bullets, paragraphs } from "../../text/layout.ts";
import { isJsonWith, packSteps, parseJson, readEntries } from "../entries.ts";
import { baseName } from "../names.ts";
import { type Format, newCriteria, type Outline } from "../outline.ts";
import { newBrief } from "../spec/sections.ts";
import { titleOf } from "../text/markdown.ts";
import { placeIn, type Source } from "../text/source.ts";
import { asText, entriesOf, listOf, textsOf } from "../text/values.ts";

function readTasks(source: Source): Outline {
  const data = parseJson(source);
  const idLines = source.lines.flatMap(({ text, number }) => (text.match(/"id"\s*:/gi) ?? []).map(() => number));
  const tasks = listOf(Array.isArray(data) ? data : entriesOf(data).tasks).map(entriesOf);
  const { steps, findings } = readEntries(
    tasks.map(({ id, title, description, status, dependson }, index) => ({
      id: asText(id),
      title: asText(title),
      text: paragraphs(asText(title), typeof description === "string" && description),
      status: asText(status),
      needs: textsOf(dependson),
      source: placeIn(source, idLines[index]),
    })),
  );
  return { groups: packSteps(steps), findings };
}

function withRouteAsCode(endpoint: unknown): unknown {
  const { method, path, ...rest } = entriesOf(endpoint);
  return method && path ? `\`${asText(method)} ${asText(path)}\` ${asText(rest)}` : endpoint;
}

function criterionText(criterion: unknown): string {
  const { id: _id, ...rest } = entriesOf(criterion);
  const parts = Object.values(rest);
  return asText(parts.length > 1 ? rest : (parts[0] ?? criterion));
}

function readSpecJson(source: Source): Outline {
  const {
    title,
    name,
    slug,
    problem,
    goals,
    nongoals,
    entities,
    apiendpoints,
    acceptancecriteria,
    constraints,
    ...others
  } = entriesOf(parseJson(source));
  const listed = (value: unknown): string => bullets(textsOf(value));
  const endpoints = listOf(apiendpoints).map(withRouteAsCode);
  const criteria = newCriteria(listOf(acceptancecriteria).map(criterionText));
  const rest = Object.entries(others).filter(([key]) => !/^((spec)?id|version|status|phase|\w+edat)$/.test(key));
  const sections = {
    intent: paragraphs(asText(problem), listed(rest.map(([key, value]) => ({ [key]: value })))),
    goal: listed(goals),
    non_goals: listed(nongoals),
    constraints: listed(constraints),
    contracts: paragraphs(listed(endpoints), listed(entities)),
  };
  const line = source.lines.find(({ text }) => /"acceptance.?criteria"/i.test(text));
  const brief = newBrief({ title: titleOf(asText(title ?? name ?? slug)), criteria, sections });
  return {
    spec: { brief, criteria: criteria.map(() => ({ source: placeIn(source, line), labels: [] })) },
    findings: [],
  };
}

export const specifico: Format = {
  name: "specifico",
  holds: "plan",
  recognises: (source) =>
    (isJsonWith(source, /"tasks"\s*:\s*\[/i) && isJsonWith(source, /"(spec.?id|status)"\s*:/i)) ||
    baseName(source.path) === "TASKS.json",
  read: ({ sources: [source] }) => readTasks(source),
};

export const specificoSpec: Format = {
  name: "specifico",
  holds: "brief",
  recognises: (source) =>
    isJsonWith(source, /"(acceptance.?criteria|non.?goals)"\s*:/i) || baseName(source.path) === "SPEC.json",
  read: ({ sources: [source] }) => readSpecJson(source),
};
