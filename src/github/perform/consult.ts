import { PROMPTS_DIR } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { askForAdvice } from "../../host/advice.ts";
import { listPaths, readContext } from "../context.ts";
import { asText } from "../files.ts";
import type { Scene } from "../session.ts";

/** Reads what the repository can answer by itself, and then asks the model. */
export async function consult(scene: Scene, effect: EffectOf<"consult">): Promise<ResultOf<"consult">> {
  const { config, state } = scene;
  const { context, more } = await readContext(scene, await listPaths(scene), [`${PROMPTS_DIR}/interview.md`]);
  return askForAdvice({
    interview: state.interview,
    repository: context,
    template: more[0] ? asText(more[0]) : undefined,
    config,
    model: await scene.createModel(config),
    mayUseModel: effect.mayUseModel,
  });
}
