import { packSteps, readEntries } from "../entries.ts";
import type { Format } from "../outline.ts";
import { specWithin } from "../spec/sections.ts";
import { textOf } from "../text/markdown.ts";
import { bodyOf, metaText, placeIn, type Source } from "../text/source.ts";
import { asText, entriesOf, listOf, textsOf } from "../text/values.ts";

/** A plan for a whole project keeps its to-dos in phases. */
function todosIn({ meta }: Source): Record<string, unknown>[] {
  const phased = listOf(meta.get("phases")?.value).flatMap((phase) => listOf(entriesOf(phase).todos));
  return [...listOf(meta.get("todos")?.value), ...phased].map(entriesOf).filter(({ content }) => asText(content));
}

/** The steps are in the front matter, and the body is the design. */
export const cursor: Format = {
  name: "cursor",
  holds: "plan",
  recognises: (source) => todosIn(source).length > 0,
  read({ sources: [source] }) {
    const lines = source.text
      .split(/\r\n?|\n/)
      .flatMap((text, index) => (/^[\s-]+content:/.test(text) ? index + 1 : []));
    const { steps, findings } = readEntries(
      todosIn(source).map(({ id, content, status, dependencies }, index) => ({
        id: asText(id) || String(index + 1),
        title: asText(content),
        text: asText(content),
        status: asText(status),
        needs: textsOf(dependencies),
        source: placeIn(source, lines[index]),
      })),
    );
    return {
      title: metaText(source, "name") || source.title,
      overview: metaText(source, "overview"),
      design: textOf(bodyOf(source)),
      groups: packSteps(steps).map((group) => ({ ...group, inOrder: true })),
      spec: specWithin(source),
      findings,
    };
  },
};
