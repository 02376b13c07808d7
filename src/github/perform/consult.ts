import { PROMPTS_DIR } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { askForAdvice } from "../../host/advice.ts";
import { readContext } from "../../host/context.ts";
import { asText } from "../../host/reader.ts";
import { listPaths, readerOf } from "../files.ts";
import type { FeatureContext } from "../session.ts";

/** Reads what the repository can answer by itself, and then asks the model. */
export async function consult(context: FeatureContext, effect: EffectOf<"consult">): Promise<ResultOf<"consult">> {
  const { config, state, repository, trusted } = context;
  const { context: known, more } = await readContext(
    readerOf(repository),
    trusted.head,
    await listPaths(repository, trusted.head),
    [`${PROMPTS_DIR}/interview.md`],
  );
  return askForAdvice({
    interview: state.interview,
    repository: known,
    template: more[0] ? asText(more[0]) : undefined,
    config,
    model: await context.createModel(config),
    mayUseModel: effect.mayUseModel,
  });
}
