import type { Finding } from "../../text/finding.ts";

export function error(rule: string, file: string, line: number, message: string): Finding {
  return { rule, severity: "error", message, file, line };
}

export function warning(rule: string, file: string, line: number, message: string): Finding {
  return { rule, severity: "warning", message, file, line };
}

/** A name from the change, on one line and short enough for a message. Longer words could be cut-off secrets. */
export function quoted(name: string): string {
  const line = name.replace(/\s+/g, " ");
  return `"${line.length > 100 ? `${line.slice(0, Math.max(0, line.lastIndexOf(" ", 100)))}…` : line}"`;
}
