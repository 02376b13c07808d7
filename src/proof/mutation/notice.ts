import type { MustHaves } from "../../documents/plan.ts";
import type { Candidate } from "../candidate.ts";
import { faultOf, type Outcome, recordOf } from "../run/outcome.ts";
import { error, warning } from "../source/findings.ts";
import { NOTHING, type PartialResult } from "../verdict.ts";
import { type Mutant, mutantsOf } from "./mutants.ts";
import type { Breakage } from "./site.ts";

const LABELS: Record<Breakage, string> = {
  results: "wrong return values",
  effects: "statements left out",
  never: "conditions made false",
  inverted: "conditions inverted",
  constants: "values changed",
  arguments: "wrong arguments passed on",
  reach: "a crash in each changed function",
};

const MISSING_NAME =
  /is not (a function|a constructor|defined)|Cannot find|MODULE_NOT_FOUND|provide an export|(Import|ModuleNotFound|Attribute|Name)Error/;

/** Whether a test ran against the old code and refused what it did, which is more than missing a new name. */
function refusedOldBehaviour({ results, output }: Outcome): boolean {
  return (results?.failed ?? 0) > 0 && !MISSING_NAME.test(output);
}

type Run = (mutant: Mutant, green: Outcome) => Promise<Outcome>;

async function firstNoticed(mutants: Mutant[], green: Outcome[], run: Run): Promise<PartialResult | null> {
  for (const mutant of mutants) {
    for (const passing of green) {
      const outcome = await run(mutant, passing);
      if (faultOf(outcome))
        return { findings: [], commands: [recordOf(`with ${LABELS[mutant.breakage]}`, outcome, true, true)] };
    }
  }
  return null;
}

/** A broken loop may never end, and that is noticing too. */
export function limitFor({ milliseconds }: Outcome): { timeoutMs: number } {
  return { timeoutMs: 15_000 + milliseconds * 5 };
}

export interface NoticeInput {
  mustHaves: MustHaves;
  green: Outcome[];
  red: () => Promise<Outcome[]>;
  hasSetup: boolean;
}

/** Breaks the new code on purpose. Tests that stay green whatever it does prove nothing. */
export async function mustNoticeBreakage(
  candidate: Candidate,
  { mustHaves, green, red, hasSetup }: NoticeInput,
): Promise<PartialResult> {
  const { workspace, head, files } = candidate;
  const tests = green.filter(({ runsTests }) => runsTests);
  const { deciding, reach, isPartial } = mutantsOf(tests.length > 0 ? files : [], mustHaves);
  const [first] = deciding;
  if (!first) return NOTHING;
  const inPlace: Run = ({ edits }, passing) => workspace.runEdited(head, edits, passing.command, limitFor(passing));
  // Setup may build or install the code, so an edit in place can go unseen.
  const rebuilt: Run = async ({ edits }, passing) => {
    const edited = files.flatMap((file) => {
      const text = edits.get(file.path);
      return text === undefined ? [] : [{ ...file, after: Buffer.from(text) }];
    });
    return workspace.run(await workspace.withFiles(head, edited), passing.command, limitFor(passing));
  };
  const noticed =
    (await firstNoticed(deciding, tests, inPlace)) ??
    (hasSetup ? await firstNoticed(deciding, tests, rebuilt) : null) ??
    ((await red()).some(refusedOldBehaviour) ? await firstNoticed(reach, tests, hasSetup ? rebuilt : inPlace) : null);
  if (noticed) return noticed;
  const tried = deciding.map(({ breakage }) => LABELS[breakage]).join(", ");
  const message = `The tests still pass with the new code deliberately broken (${tried}), so they never reach it or do not check what it does. Assert on its real results.`;
  return {
    findings: [(isPartial ? warning : error)("tests-notice-nothing", first.file, first.line, message)],
    commands: [],
  };
}
