import { PROMPTS_DIR } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { askForAdvice } from "../../host/advice.ts";
import { readContext } from "../../host/context.ts";
import { asText } from "../../host/reader.ts";
import { listPaths, readerOf } from "../files.ts";
import type { FeatureContext } from "../session.ts";

/** Reads what the issue attaches and what the repository can answer by itself, and then asks the model. */
export async function consult(context: FeatureContext, effect: EffectOf<"consult">): Promise<ResultOf<"consult">> {
  const { config, state, repository, trusted } = context;
  const attached = await (await import("../attached/read.ts")).readAttached(context);
  // After the interview, only a correction's links are left to read.
  if (!state.interview)
    return { repository: { paths: [], files: {} }, advice: null, notice: null, costUsd: 0, attached };
  const reader = readerOf(repository);
  const { context: known, more } = await readContext(reader, trusted.head, await listPaths(repository, trusted.head), [
    `${PROMPTS_DIR}/interview.md`,
  ]);
  const advised = await askForAdvice({
    interview: state.interview,
    repository: known,
    template: more[0] ? asText(more[0]) : undefined,
    config,
    model: await context.createModel(config),
    mayUseModel: effect.mayUseModel,
    code: { reader, ref: trusted.head },
    attached: [...state.attached, ...attached],
  });
  return { ...advised, attached };
}
