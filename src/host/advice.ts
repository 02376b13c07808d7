import type { Model } from "../agents/model.ts";
import type { Config } from "../documents/config.ts";
import type { ResultOf } from "../engine/effects.ts";
import { type Attached, sourceOf } from "../engine/source.ts";
import { adviceRequest } from "../interview/advice.ts";
import { adviceSchema } from "../interview/advice-schema.ts";
import type { RepositoryContext } from "../interview/repository.ts";
import type { Interview } from "../interview/state.ts";
import type { Reader } from "./reader.ts";
import { readSources } from "./sources.ts";

const MODEL_TIMEOUT_MS = 75_000;

interface Consultation {
  interview: Interview | null;
  repository: RepositoryContext;
  template: string | undefined;
  config: Config;
  model: Model | null;
  mayUseModel: boolean;
  /** Where the source that the issue is about can be read. */
  code?: { reader: Reader; ref: string };
  attached?: Attached[];
}

/** Never fails: without a usable answer the rules take over, and the notice says why. */
export async function askForAdvice({
  interview,
  repository,
  template,
  config,
  model,
  mayUseModel,
  code,
  attached = [],
}: Consultation): Promise<ResultOf<"consult">> {
  const byRules = (notice: string | null, costUsd: number | null = 0): ResultOf<"consult"> => ({
    repository,
    advice: null,
    notice,
    costUsd,
  });
  if (!model) return byRules("No model is configured, so rules alone did this.");
  if (!mayUseModel) return byRules("The budget has no room for a model call, so rules alone did this.");
  if (!interview) return byRules(null);
  const { title, body, comments } = sourceOf(interview);
  const said = [title, body, ...comments.map(({ text }) => text)].join("\n");
  const request = adviceRequest(interview, repository, {
    questionsPerRound: config.interview.questions_per_round,
    template,
    sources: code ? await readSources(code.reader, code.ref, repository.paths, said) : [],
    attached: attached.flatMap(({ name, text }) => (text ? { name, text } : [])),
  });
  const outcome = await model({ ...request, schema: adviceSchema, timeoutMs: MODEL_TIMEOUT_MS });
  if (!outcome.ok)
    return byRules(`The model gave no usable answer, so rules alone did this. ${outcome.message}`, outcome.costUsd);
  return { repository, advice: outcome.answer, notice: null, costUsd: outcome.costUsd };
}
