/** `unknown` is for what could not be seen. It is never counted as passed. */
export type Status = "pass" | "warn" | "fail" | "unknown";

export type Result =
  { status: "pass"; detail: string } | { status: Exclude<Status, "pass">; detail: string; fix: string };

export type Check = Result & { name: string };

export const pass = (detail: string): Result => ({ status: "pass", detail });
export const warn = (detail: string, fix: string): Result => ({ status: "warn", detail, fix });
export const fail = (detail: string, fix: string): Result => ({ status: "fail", detail, fix });
export const unknown = (detail: string, fix: string): Result => ({ status: "unknown", detail, fix });

export function named(results: Record<string, Result>): Check[] {
  return Object.entries(results).map(([name, result]) => ({ name, ...result }));
}

export function doctorReport(checks: Check[]): string {
  const width = Math.max(...checks.map(({ name }) => name.length)) + 2;
  const isSameAs = (check: Check, other?: Check): boolean => check.status !== "pass" && check.detail === other?.detail;
  // One cause, such as a missing token, can hide many things. It is told once.
  const told = checks.flatMap((check, index): Check[] => {
    if (isSameAs(check, checks[index - 1])) return [];
    const end = checks.findIndex((other, at) => at > index && !isSameAs(check, other));
    const others = checks.slice(index + 1, end < 0 ? undefined : end).map(({ name }) => name);
    return [others.length > 0 ? { ...check, detail: `${check.detail}\nThe same for: ${others.join(", ")}.` } : check];
  });
  const lines = told.flatMap((check, index) => {
    const label = `${check.status === "fail" ? "FAIL" : check.status}`.padEnd(9) + check.name.padEnd(width);
    // A fix that neighbours share is shown under the last of them.
    const next = told[index + 1];
    const hasFix = check.status !== "pass" && !(next && "fix" in next && next.fix === check.fix);
    const rows = [...check.detail.split("\n"), ...(hasFix ? [`Fix: ${check.fix}`] : [])];
    return rows.map((row, at) => (at === 0 ? label : " ".repeat(label.length)) + row.replace(/\p{Cc}/gu, " "));
  });
  const total = (wanted: Status): number => checks.filter(({ status }) => status === wanted).length;
  const totals = `${total("pass")} passed, ${total("fail")} failed, ${total("warn")} with a warning, ${total("unknown")} unknown.`;
  return [...lines, "", totals].join("\n");
}
