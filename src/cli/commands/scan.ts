import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { version } from "../../../package.json";
import type { ScanReport } from "../../scan/finding.ts";
import { htmlReport } from "../../scan/reports/html.ts";
import { sarifReport } from "../../scan/reports/sarif.ts";
import { textReport } from "../../scan/reports/text.ts";
import { gather, reportOn } from "../../scan/tree.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { parseFlags, TEXT } from "../flags.ts";
import { looksLikeUrl, withClone } from "../scan/clone.ts";
import { localTree } from "../scan/folder.ts";

// A finding's file is relative to the scanned folder.
// Only file:// and loopback HTTP addresses are cloned in tests.

const FORMATS = new Map<string, (report: ScanReport) => string>([
  ["text", textReport],
  ["json", (report) => JSON.stringify(report)],
  ["sarif", (report) => JSON.stringify(sarifReport(report, version), null, 2)],
  ["html", htmlReport],
]);

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { format: TEXT, out: TEXT });
  const [target, ...extra] = positionals;
  if (!target || extra.length > 0) throw new UsageError("Name one file, folder or git URL: briefwright scan PATH");
  const { json, out, format = json ? "json" : "text" } = values;
  const render = FORMATS.get(format);
  if (!render) throw new UsageError(`There is no format "${format}". Use one of: ${[...FORMATS.keys()].join(", ")}.`);
  if (json && format !== "json" && !out) {
    throw new UsageError(`--json takes standard output. Add --out FILE for the ${format} report.`);
  }

  const isUrl = looksLikeUrl(target) && !existsSync(target);
  const report = await reportOn(target, await (isUrl ? withClone(target, gather) : gather(localTree(target))));
  if (out) {
    await writeFile(out, `${render(report)}\n`).catch((error: NodeJS.ErrnoException) => {
      throw new UsageError(`Cannot write ${out} (${error.code}). Name a file in a folder that exists.`);
    });
  }
  if (json) printJson(report);
  else console.log(out ? textReport(report) : render(report));
  return report.verdict === "BLOCK" ? 1 : 0;
}
