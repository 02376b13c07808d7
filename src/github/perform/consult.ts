import { PROMPTS_DIR } from "../../documents/paths.ts";
import { clip, visibleText } from "../../documents/visible-text.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { askForAdvice } from "../../host/advice.ts";
import { contextPaths } from "../../interview/repository.ts";
import { asText, readFiles } from "../files.ts";
import type { Scene } from "../session.ts";

const MOST_PATHS = 20_000;
const FILE_LENGTH = 30_000;
const PROMPT_PATH = `${PROMPTS_DIR}/interview.md`;

/** Reads what the repository can answer by itself, and then asks the model. */
export async function consult(scene: Scene, effect: EffectOf<"consult">): Promise<ResultOf<"consult">> {
  const { repository, defaultHead, config, state } = scene;
  const { data } = await repository.octokit.rest.git.getTree({
    ...repository.names,
    tree_sha: defaultHead,
    recursive: "1",
  });
  const allPaths = data.tree.filter(({ type }) => type === "blob").map(({ path }) => path);
  const wanted = contextPaths(allPaths);
  const [template, ...contents] = await readFiles(
    repository,
    [PROMPT_PATH, ...wanted].map((path) => ({ ref: defaultHead, path })),
  );
  const files = wanted.flatMap((path, index) =>
    contents[index] ? [[path, clip(visibleText(asText(contents[index])), FILE_LENGTH)]] : [],
  );
  return askForAdvice({
    interview: state.interview,
    repository: { paths: allPaths.slice(0, MOST_PATHS), files: Object.fromEntries(files) },
    template: template ? asText(template) : undefined,
    config,
    model: await scene.createModel(config),
    mayUseModel: effect.mayUseModel,
  });
}
