import type { Graph } from "./read.ts";

/** A place in a layer: a node, or a gap that keeps a long edge clear of the nodes that it passes. */
export interface Slot {
  node: string | null;
  layer: number;
  sources: Slot[];
}

/** Puts each node one layer after its last dependency. Null when the edges go round in a circle. */
export function layersOf({ nodes, edges }: Graph): Slot[][] | null {
  const layers: Slot[][] = [];
  // For each node, its own slot and then the gaps that carry its edges onwards.
  const slotsByNode = new Map<string, Slot[]>();
  function add(node: string | null, layer: number, sources: Slot[]): Slot {
    const slot = { node, layer, sources };
    (layers[layer] ??= []).push(slot);
    return slot;
  }
  function extendedTo(layer: number, slots: Slot[]): Slot[] {
    for (let last = slots.at(-1); last && last.layer < layer; last = slots.at(-1))
      slots.push(add(null, last.layer + 1, [last]));
    return slots.filter((slot) => slot.layer === layer);
  }
  const needs = new Map([...nodes.keys()].map((name) => [name, edges.filter(({ to }) => to === name)]));
  for (let layer = 0; needs.size > 0; layer++) {
    const ready = [...needs].filter(([, incoming]) => incoming.every(({ from }) => slotsByNode.has(from)));
    if (ready.length === 0) return null;
    for (const [name, incoming] of ready) {
      const sources = incoming.flatMap(({ from }) => extendedTo(layer - 1, slotsByNode.get(from) ?? []));
      slotsByNode.set(name, [add(name, layer, sources)]);
      needs.delete(name);
    }
  }
  // Fewer edges cross when each slot lies near its sources.
  for (const [index, layer] of layers.entries()) {
    const before = layers[index - 1] ?? [];
    const meanSourceIndex = ({ sources }: Slot): number =>
      sources.reduce((sum, source) => sum + before.indexOf(source) / sources.length, 0);
    layer.sort((first, second) => meanSourceIndex(first) - meanSourceIndex(second));
  }
  return layers;
}
