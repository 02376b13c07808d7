import type { AgentEvent, AgentJob } from "../agents/agent.ts";
import type { WorkResult } from "../engine/results.ts";
import type { Run } from "../engine/state.ts";
import { code, codeBlock, inline } from "../text/escape.ts";
import { count, details, dollars, list, paragraphs, table } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import type { ProcessRecord } from "./record.ts";

export const TRANSCRIPT_FILE = "transcript.md";

/** What a run's agents did, as Markdown. */
export interface RunRecordText {
  summary: string;
  transcript: string;
}

/** GitHub drops a step's summary of more than 1 MiB. */
const MOST_SUMMARY_BYTES = 900_000;
/** With the largest change, the artifact must stay under the size at which it is no longer read. */
const MOST_TRANSCRIPT_BYTES = 4_000_000;

const WITHHELD = "What the examiner did is left out, because it would show the hidden tests.";

const TITLES: Record<Exclude<AgentJob, "task">, string> = {
  plan: "Planner",
  refine: "Planner",
  critique: "Critic",
  research: "Researcher",
  examine: "Examiner",
  review: "Reviewer",
  ask: "Answerer",
};

const LABELS: Record<AgentEvent["kind"], string> = {
  model: "Model",
  said: "Said",
  command: "Ran",
  tool: "Called",
  output: "Output",
};

function titleOf({ job, attempt }: ProcessRecord): string {
  return job === "task" ? `Attempt ${attempt}` : TITLES[job];
}

function costOf(costUsd: number | null): string {
  return costUsd === null ? "not reported" : dollars(costUsd);
}

function whyItEnded({ stop, task }: WorkResult, run: Run): string {
  if (stop) return `It stopped. ${inline(clip(stop, 1000))}`;
  if (task?.question) return `It ended with a question for a person. ${inline(clip(task.question.text, 500))}`;
  if (task?.ending === "interrupted") return "Its money ran out, and the work so far is kept.";
  if (!task) return "Its agents finished.";
  return task.tried.length >= Math.max(run.attempts, 1)
    ? "It used all of its attempts."
    : "The work passed its proof here, and goes on to be verified in a clean copy.";
}

/** Whole parts only, so that no code block is left open. */
function within(parts: string[], mostBytes: number): string {
  let left = mostBytes;
  const kept = parts.filter((part) => (left -= Buffer.byteLength(part) + 2) >= 0);
  return paragraphs(...kept, kept.length < parts.length && "The rest is left out, for its size.");
}

function actionsOf(process: ProcessRecord): string {
  const commands = process.events.filter(({ kind }) => kind === "command").map(({ text }) => code(clip(text, 200)));
  const files = process.files.map((path) => code(clip(path, 200)));
  if (commands.length + files.length === 0) return "";
  return details(
    `${titleOf(process)}: ${count(commands.length, "command")}, ${count(files.length, "file")} changed`,
    paragraphs(
      commands.length > 0 && paragraphs("**Commands**", list(commands, 100)),
      files.length > 0 && paragraphs("**Files**", list(files, 100)),
    ),
  );
}

function transcriptOf(process: ProcessRecord, mostBytes: number): string {
  const { isWithheld, prompt, events, ending, verdict } = process;
  const parts = [["Prompt", prompt], ...events.map(({ kind, text }) => [LABELS[kind], text])];
  const blocks = parts.map(([label, text = ""]) => paragraphs(`**${label}**`, codeBlock(text)));
  return paragraphs(
    `## ${titleOf(process)}`,
    isWithheld ? WITHHELD : within(blocks, mostBytes),
    inline(`${ending} ${verdict}`),
  );
}

export function recordText(run: Run, result: WorkResult, processes: ProcessRecord[]): RunRecordText {
  const rows = processes.map((process) => [
    titleOf(process),
    inline([process.agent, process.model].filter(Boolean).join(", ")),
    `${process.seconds} s`,
    costOf(process.costUsd),
    inline(clip(`${process.ending} ${process.verdict}`, 600)),
  ]);
  const cost =
    result.costUsd === null
      ? `An agent reported no cost, so all of the ${dollars(run.reservedUsd)} reserved is counted.`
      : `It cost ${dollars(result.costUsd)} of the ${dollars(run.reservedUsd)} reserved.`;
  const head = [
    `# Run ${inline(run.key)}`,
    `${whyItEnded(result, run)} ${cost}`,
    table(["Process", "Agent", "Time", "Cost", "How it ended"], rows),
  ];
  const withheld = processes.some(({ isWithheld }) => isWithheld) ? [WITHHELD] : [];
  const share = MOST_TRANSCRIPT_BYTES / processes.length;
  return {
    summary: within([...head, ...withheld, ...processes.map(actionsOf)], MOST_SUMMARY_BYTES),
    transcript: paragraphs(...head, ...processes.map((process) => transcriptOf(process, share))),
  };
}
