export interface GraphNode {
  label: string;
  /** A step that a person takes. */
  isCheckpoint: boolean;
  style: Record<string, string>;
}

export interface Graph {
  nodes: Map<string, GraphNode>;
  edges: { from: string; to: string }[];
}

const MOST_LINES = 400;
const NODE = /^(\w+)(?:\["([^"]*)"\]|\{\{"([^"]*)"\}\})$/;
const EDGE = /^(\w+) --> (\w+)$/;
const STYLE = /^style (\w+) (\S+)$/;

function decoded(label: string): string {
  return label.replace(/#(\d{1,7});/g, (entity, code) => (code > 0x10ffff ? entity : String.fromCodePoint(code)));
}

/** Values are colours or numbers, and never a `url(…)`. */
function readStyle(text: string): GraphNode["style"] {
  const pairs = text.split(",").filter((pair) => /^[a-z-]+:#?[\da-f]+$/.test(pair));
  return Object.fromEntries(pairs.map((pair) => pair.split(":")));
}

/** Reads the part of Mermaid that `views/graph.ts` writes. Null for anything else. */
export function readGraph(source: string): Graph | null {
  const [heading, ...lines] = source
    .trim()
    .split("\n")
    .map((line) => line.trim());
  if (heading !== "flowchart LR" || lines.length > MOST_LINES) return null;
  const { nodes, edges }: Graph = { nodes: new Map(), edges: [] };
  for (const line of lines) {
    const [, name, box, hexagon = ""] = NODE.exec(line) ?? [];
    const [, from = "", to = ""] = EDGE.exec(line) ?? [];
    const [, styledName = "", style = ""] = STYLE.exec(line) ?? [];
    const styled = nodes.get(styledName);
    if (name) nodes.set(name, { label: decoded(box ?? hexagon), isCheckpoint: box === undefined, style: {} });
    else if (nodes.has(from) && nodes.has(to)) edges.push({ from, to });
    else if (styled) styled.style = readStyle(style);
    else return null;
  }
  return nodes.size > 0 ? { nodes, edges } : null;
}
