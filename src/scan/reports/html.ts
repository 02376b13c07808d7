import type { ScanFinding, ScanReport } from "../finding.ts";
import { summaryOf } from "./text.ts";

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
body { max-width: 56rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
article { border-left: 4px solid var(--tone); margin: 1.5rem 0; padding-left: 1rem; }
h3, article p { margin: 0.3rem 0; font-size: 1rem; }
pre { background: #8882; margin: 0.5rem 0; padding: 0.6rem; white-space: pre-wrap; }
b { background: var(--tone); border-radius: 4px; color: #fff; padding: 0.1em 0.5em; }
.critical, .BLOCK { --tone: #b3261e; }
.high, .WARNING { --tone: #a84b00; }
.medium { --tone: #7a6200; }
.low { --tone: #566270; }
.ALLOW { --tone: #1e6e3a; }`;

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function card({ severity, file, line, rule, message, evidence, remedy }: ScanFinding): string {
  return `<article class="${severity}">
<h3><b>${severity}</b> <code>${escaped(file)}:${line}</code></h3>
<p>${escaped(message)} (<code>${escaped(rule)}</code>)</p>
<pre>${escaped(evidence)}</pre>
<p>Remedy: ${escaped(remedy)}</p>
</article>`;
}

function list(title: string, items: string[]): string {
  const rows = items.map((item) => `<li>${escaped(item)}</li>`).join("\n");
  return rows && `<details><summary>${title} (${items.length})</summary><ul>\n${rows}\n</ul></details>`;
}

/** One page that loads nothing and runs nothing. */
export function htmlReport(report: ScanReport): string {
  const skips = report.skipped.map(({ file, reason }) => `${file}: ${reason}`);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${report.verdict}: scan of ${escaped(report.target)}</title>
<style>${STYLE}
</style>
</head>
<body>
<h1>Scan of ${escaped(report.target)}</h1>
<h2 class="${report.verdict}"><b>${report.verdict}</b> Risk ${report.risk_score} of 100</h2>
<p>${summaryOf(report)}</p>
${report.findings.map(card).join("\n")}
${list("Skipped", skips)}
${list("Scanned", report.scanned)}
</body>
</html>`;
}
