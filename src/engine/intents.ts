import type { CheckResult, CriterionResult } from "../change/report.ts";
import type { CheckRun, Effect, EffectOf, EffectType } from "./effects.ts";
import type { Notice } from "./notices.ts";

/** What a check run has to say. */
export interface CheckVerdict extends Omit<CheckResult, "name"> {
  name: CheckResult["name"] | "documents";
  /** Null for the feature. */
  task: string | null;
  criteria?: CriterionResult[];
}

type WithData<Shape> = {
  [Key in keyof Shape]: Key extends "body" ? Notice : Shape[Key] extends CheckRun[] ? CheckVerdict[] : Shape[Key];
};

/** An effect as a rule asks for it, with data where the recorded effect has text. */
export type NewIntent = { [Type in EffectType]: WithData<Omit<EffectOf<Type>, "id">> }[EffectType];

/** What `decide` hands on. An effect that was parked comes back as it was recorded. */
export type Intent = (NewIntent & { id: string }) | Effect;
