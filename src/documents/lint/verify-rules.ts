import { watchesInTerminal, whyEndless } from "../../shell/endless.ts";
import { type Judgement, judgeCommand } from "../../shell/judge.ts";
import { PREPARATION } from "../../shell/proves-nothing.ts";
import { quoted } from "../../text/finding.ts";
import { isPlaceholder } from "../../text/words.ts";
import { eachTask, faultIf, type PlanUnderReview, type Rule } from "./rule.ts";

/** Without quotes, since a quoted path is as often what a test or a search is given. */
const HOME_PATH = /(^|\s)(\/(Users|home)\/|[A-Z]:[\\/]Users[\\/])[\w.-]+[\\/]/;

/** Every rule here asks about the same commands. */
const judged = new WeakMap<string[], (Judgement | null)[]>();

/** Gives what is wrong with one command, in words that follow it. */
function eachCommand(
  problem: (judgement: Judgement | null, command: string, hasRealCheck: boolean) => string | null | false | undefined,
): Rule<PlanUnderReview>["check"] {
  return eachTask(({ task, lineOf }) => {
    const judgements = judged.get(task.verify) ?? task.verify.map(judgeCommand);
    judged.set(task.verify, judgements);
    const hasRealCheck = judgements.some((judgement) => judgement?.canFail);
    return task.verify.flatMap((command, index) => {
      const found = problem(judgements[index] ?? null, command, hasRealCheck);
      return faultIf(Boolean(found), lineOf("verify", index), `The verify command ${quoted(command)} ${found}`);
    });
  });
}

function isNoCommand(command: string): boolean {
  return (command.trim() !== ":" && isPlaceholder(command)) || /^(none|n\/a|manual(ly)?( .*)?)$/i.test(command.trim());
}

export const verifyRules: Rule<PlanUnderReview>[] = [
  {
    rule: "verify-missing",
    severity: "error",
    check: eachTask(({ task, lineOf }) =>
      faultIf(
        task.kind === "auto" && task.verify.length === 0,
        lineOf("verify"),
        'Nothing proves this task. Under "verify", add a command that fails until the work is done.',
      ),
    ),
  },
  {
    rule: "verify-invalid",
    severity: "error",
    check: eachCommand((judgement, command) => {
      if (isNoCommand(command)) return 'is not a command. Write one, or make this a "human-verify" task.';
      return !judgement && "leaves a quote or bracket open. If YAML split it at a comma, put all of it in quotes.";
    }),
  },
  {
    rule: "verify-cannot-fail",
    severity: "error",
    check: eachCommand((judgement, command, hasRealCheck) => {
      if (!judgement || judgement.canFail || isNoCommand(command)) return null;
      const prepares = judgement.calls.length > 0 && judgement.calls.every(({ program }) => PREPARATION.has(program));
      if (hasRealCheck && prepares) return null;
      return "passes whether or not the work is done. Run a test or check, and let its exit status be the result.";
    }),
  },
  {
    rule: "verify-never-ends",
    severity: "error",
    check: eachCommand((judgement) => {
      const why = judgement?.loopsForever ? "loops for ever" : judgement?.calls.map(whyEndless).find(Boolean);
      return why && `would not end: it ${why}. Use a command that runs once and exits.`;
    }),
  },
  {
    rule: "verify-author-path",
    severity: "error",
    check: eachCommand(
      (_, command) =>
        HOME_PATH.test(command) && "names a folder on one person's computer. Write it from the repository's root.",
    ),
  },
  {
    rule: "verify-may-watch",
    severity: "warning",
    check: eachCommand(
      (judgement) =>
        judgement?.calls.some((call) => watchesInTerminal(call) && !whyEndless(call)) &&
        'watches for changes when it is run in a terminal. Write "vitest run".',
    ),
  },
];
