import { type Html, html } from "../html.ts";
import { layersOf, type Slot } from "./layers.ts";
import { type GraphNode, readGraph } from "./read.ts";

const [WIDTH, HEIGHT, MARGIN, LAYER_GAP, SLOT_GAP] = [148, 46, 2, 36, 14];
const LINE_LENGTH = 20;

type Direction = "right" | "down";

/** At most two lines, broken at a space where there is one. The tooltip has the rest. */
function linesOf(label: string): string[] {
  const characters = Array.from(label);
  if (characters.length <= LINE_LENGTH) return [label];
  const space = characters.lastIndexOf(" ", LINE_LENGTH);
  const end = space > LINE_LENGTH / 2 ? space : LINE_LENGTH;
  const rest = characters.slice(end);
  const second = rest.length > LINE_LENGTH ? [...rest.slice(0, LINE_LENGTH - 1), "…"] : rest;
  return [characters.slice(0, end).join(""), second.join("").trim()];
}

function nodeShape({ label, isCheckpoint, style }: GraphNode, centre: string): Html {
  const [x, y] = [WIDTH / 2, HEIGHT / 2];
  const paint = ["fill", "stroke", "stroke-dasharray"].map((key) => style[key] && html` ${key}="${style[key]}"`);
  const outline = isCheckpoint
    ? html`<path d="M${-x} 0 l10 ${-y} H${x - 10} L${x} 0 l-10 ${y} H${10 - x} Z"${paint}/>`
    : html`<rect x="${-x}" y="${-y}" width="${WIDTH}" height="${HEIGHT}" rx="7"${paint}/>`;
  const fill = style.color && html` fill="${style.color}"`;
  const text = linesOf(label).map(
    (line, index, { length }) => html`<text y="${(index - (length - 1) / 2) * 16}"${fill}>${line}</text>`,
  );
  return html`<g class="node" transform="translate(${centre})"><title>${label}</title>${outline}<g>${text}</g></g>`;
}

/** The bot's Mermaid task graph as an SVG, or null when the source is something else. */
export function drawGraph(source: string, direction: Direction = "right"): Html | null {
  const graph = readGraph(source);
  const layers = graph && layersOf(graph);
  if (!graph || !layers) return null;
  // Positions are worked out along the flow and across it, and only then become x and y.
  const turn = (along: number, across: number): [number, number] =>
    direction === "right" ? [along, across] : [across, along];
  const point = (along: number, across: number): string => turn(along, across).join(" ");
  const [depth, breadth] = turn(WIDTH, HEIGHT);
  const room = (slots: Slot[]): number => slots.reduce((sum, { node }) => sum + (node ? breadth : 0) + SLOT_GAP, 0);
  const widest = Math.max(...layers.map(room));
  function centreOf(slot: Slot): [number, number] {
    const layer = layers?.[slot.layer] ?? [];
    const across = (widest - room(layer) + room([slot])) / 2 + room(layer.slice(0, layer.indexOf(slot)));
    return [MARGIN + slot.layer * (depth + LAYER_GAP) + depth / 2, across];
  }
  function edge(from: Slot, to: Slot): Html {
    const [[along, first], [, last]] = [centreOf(from), centreOf(to)];
    const start = along + depth / 2;
    const [bend, end] = [start + LAYER_GAP / 2 - 4, start + LAYER_GAP];
    const curve = `M${point(start, first)} C${point(bend, first)} ${point(bend, last)} ${point(end - 8, last)}`;
    const arrow = `L${point(end - 1, last)} m${point(-5, -4)} l${point(5, 4)} l${point(-5, 4)}`;
    return html`<path class="edge" d="${curve} ${to.node ? arrow : `L${point(end + depth, last)}`}"/>`;
  }
  const slots = layers.flat();
  const shapes = slots.map((slot) => {
    const node = graph.nodes.get(slot.node ?? "");
    return node && nodeShape(node, point(...centreOf(slot)));
  });
  const [width, height] = turn(layers.length * (depth + LAYER_GAP) - LAYER_GAP + 2 * MARGIN, widest);
  return html`<figure class="graph"><svg role="img" aria-label="Task graph" width="${width}" height="${height}">
    ${slots.map((slot) => slot.sources.map((from) => edge(from, slot)))}${shapes}</svg></figure>`;
}
