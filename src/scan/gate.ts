import { describeFinding, type Finding } from "../text/finding.ts";
import { scanFiles } from "./scan.ts";

export interface Gate {
  /** Why the files may not be imported. Empty when they may. */
  blockers: string[];
  warnings: (Finding & { file: string; line: number })[];
}

/** An imported plan steers agents, so it is scanned first. */
export async function gateImport(files: { path: string; text: string }[]): Promise<Gate> {
  const { verdict, findings } = await scanFiles(files);
  const warnings = findings
    .filter(({ severity }) => severity !== "low")
    .map(({ rule, file, line, message, remedy }) => ({
      rule,
      file,
      line,
      severity: "warning" as const,
      message: `${message} ${remedy}`,
    }));
  const reasons = warnings.map(describeFinding);
  return { blockers: verdict === "BLOCK" ? ["The scan blocks this import.", ...reasons] : [], warnings };
}
