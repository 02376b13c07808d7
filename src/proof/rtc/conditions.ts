import { SET_UP_FAULT } from "../../change/report.ts";
import { CONFIG_PATH, type Config } from "../../documents/config.ts";
import type { Finding } from "../../text/finding.ts";
import type { Candidate } from "../candidate.ts";
import { RED_AT_BASE } from "../checks.ts";
import { describeObstacle, obstacleOf, sharedObstacle } from "../run/obstacles.ts";
import { code, type Fault, faultOf, type Outcome, recordOf } from "../run/outcome.ts";
import type { Workspace } from "../run/workspace.ts";
import { blocker, type PartialResult, remark, together } from "../verdict.ts";
import { type Shape, startProxy } from "./proxy.ts";

export const RTC_KINDS = ["device", "network", "fallback", "firewall"] as const;

interface Condition {
  kind: (typeof RTC_KINDS)[number];
  name: string;
  shape?: Shape;
}

const SHAPED: Condition[] = [
  { kind: "network", name: "high-latency", shape: { delayMs: 300 } },
  { kind: "network", name: "slow-link", shape: { delayMs: 50, bytesPerSecond: 50_000 } },
  { kind: "network", name: "offline", shape: { isOffline: true } },
  { kind: "fallback", name: "websockets-blocked", shape: { blocksWebSockets: true } },
  { kind: "firewall", name: "websockets-blocked", shape: { blocksWebSockets: true } },
  { kind: "firewall", name: "proxy-required", shape: { needsLogin: true } },
  { kind: "firewall", name: "port-443-only", shape: { onlyPort: 443 } },
];

function missingRtcCommands({ rtc }: Config): Finding[] {
  return RTC_KINDS.filter((kind) => !rtc[kind]).map((kind) =>
    blocker(
      SET_UP_FAULT,
      `Could not verify ${kind}: rtc mode needs a command under \`rtc.${kind}\` in ${CONFIG_PATH}.`,
    ),
  );
}

function proxyVariables(url: string): Record<string, string> {
  const names = ["HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"].flatMap((name) => [name, name.toLowerCase()]);
  const direct = { NO_PROXY: "", no_proxy: "", NODE_USE_ENV_PROXY: "1" };
  return { ...Object.fromEntries(names.map((name) => [name, url])), ...direct, BRIEFWRIGHT_PROXY: url };
}

const BYPASSED: Fault = {
  rule: "proxy-unused",
  what: "sent nothing through the proxy in BRIEFWRIGHT_PROXY, so the condition was never imposed",
};

async function runUnder(
  { workspace }: Pick<Candidate, "workspace">,
  commit: string,
  command: string,
  { name, shape }: Condition,
): Promise<{ outcome: Outcome; fault: Fault | null }> {
  const proxy = shape && (await startProxy(shape));
  try {
    const env: Record<string, string> = proxy
      ? { ...proxyVariables(proxy.url), BRIEFWRIGHT_CONDITION: name }
      : { BRIEFWRIGHT_BROWSER: name };
    const outcome = await workspace.runAgain(commit, command, { env });
    return { outcome, fault: faultOf(outcome) ?? (proxy?.uses() === 0 ? BYPASSED : null) };
  } finally {
    proxy?.close();
  }
}

/** Runs one rtc command under its first condition, to see whether it can start. */
export async function tryRtcCommand(
  workspace: Workspace,
  commit: string,
  { rtc }: Config,
  kind: Condition["kind"],
): Promise<Outcome> {
  const condition = SHAPED.find((shaped) => shaped.kind === kind) ?? { kind, name: rtc.browsers[0] ?? "" };
  const { outcome } = await runUnder({ workspace }, commit, rtc[kind] ?? "", condition);
  return outcome;
}

/** Runs the rtc commands under each condition. A task is excused for what fails at its base too; a feature is not. */
export async function judgeConditions(
  candidate: Candidate,
  config: Config,
  level: "task" | "feature",
): Promise<PartialResult> {
  const devices = config.rtc.browsers.map((name): Condition => ({ kind: "device", name }));
  const runs = [];
  for (const condition of [...devices, ...SHAPED]) {
    const command = config.rtc[condition.kind];
    if (command) runs.push({ condition, command, ...(await runUnder(candidate, candidate.head, command, condition)) });
  }
  const parts: PartialResult[] = [{ findings: missingRtcCommands(config), commands: [] }];
  for (const { condition, command, outcome, fault } of runs) {
    const label = `${condition.kind} (${condition.name})`;
    const message = `The ${label} check, ${code(command)}, ${fault?.what}.`;
    const mayBeExcused = level === "task" && fault?.rule === "command-failed";
    // A refused connection is what these conditions are meant to cause.
    const isObstructed = (obstacleOf(outcome)?.kind ?? "service") !== "service";
    const before = mayBeExcused || isObstructed ? await runUnder(candidate, candidate.base, command, condition) : null;
    const shared = isObstructed && before && sharedObstacle(before.outcome, outcome);
    if (!fault) parts.push({ findings: [], commands: [recordOf(label, outcome, true)] });
    else if (shared && !mayBeExcused) {
      const cause = `The ${label} check, ${code(command)}, ${describeObstacle(shared)}. ${shared.fix}`;
      parts.push({ findings: [blocker(SET_UP_FAULT, cause)], commands: [recordOf(label, outcome, false)] });
    } else if (mayBeExcused && before?.fault)
      parts.push({
        findings: [remark(RED_AT_BASE, `${message} It fails at the base too; the feature must pass it.`)],
        commands: [],
      });
    else parts.push({ findings: [blocker(fault.rule, message)], commands: [recordOf(label, outcome, false)] });
  }
  return together(parts);
}
