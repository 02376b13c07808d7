import { PROMPTS_DIR } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { askForAdvice } from "../../host/advice.ts";
import { readContext } from "../../host/context.ts";
import { asText } from "../../host/reader.ts";
import { listPaths, readerOf } from "../files.ts";
import type { Scene } from "../session.ts";

/** Reads what the repository can answer by itself, and then asks the model. */
export async function consult(scene: Scene, effect: EffectOf<"consult">): Promise<ResultOf<"consult">> {
  const { config, state, repository, defaultHead } = scene;
  const { context, more } = await readContext(
    readerOf(repository),
    defaultHead,
    await listPaths(repository, defaultHead),
    [`${PROMPTS_DIR}/interview.md`],
  );
  return askForAdvice({
    interview: state.interview,
    repository: context,
    template: more[0] ? asText(more[0]) : undefined,
    config,
    model: await scene.createModel(config),
    mayUseModel: effect.mayUseModel,
  });
}
