import type { TaskState } from "../engine/state.ts";
import { mermaidLabel } from "../text/escape.ts";

// Past these, a graph cannot be read, and GitHub may refuse to draw it.
const MOST_NODES = 60;
const MOST_EDGES = 200;

const STYLES: Partial<Record<TaskState["status"], string>> = {
  done: "fill:#dafbe1,stroke:#1a7f37,color:#1f2328",
  running: "fill:#ddf4ff,stroke:#0969da,color:#1f2328",
  review: "fill:#fff8c5,stroke:#9a6700,color:#1f2328",
  asking: "fill:#fff8c5,stroke:#9a6700,color:#1f2328",
  failed: "fill:#ffebe9,stroke:#cf222e,color:#1f2328",
  dropped: "stroke-dasharray:4",
};

export function taskGraph(tasks: TaskState[]): string | null {
  // Node names are ours, so that no task id can be a Mermaid keyword.
  const names = new Map(tasks.map(({ id }, index) => [id, `n${index}`]));
  const edges = tasks.flatMap((task) =>
    task.depends_on.filter((id) => names.has(id)).map((id) => `${names.get(id)} --> ${names.get(task.id)}`),
  );
  if (tasks.length === 0 || tasks.length > MOST_NODES || edges.length > MOST_EDGES) return null;
  const nodes = tasks.map(({ id, title, kind }) => {
    const label = `"${mermaidLabel(`${id}: ${title}`)}"`;
    return `${names.get(id)}${kind === "auto" ? `[${label}]` : `{{${label}}}`}`;
  });
  const styles = tasks.flatMap(({ id, status }) =>
    STYLES[status] ? [`style ${names.get(id)} ${STYLES[status]}`] : [],
  );
  return ["```mermaid", "flowchart LR", ...[...nodes, ...edges, ...styles].map((line) => `  ${line}`), "```"].join(
    "\n",
  );
}
