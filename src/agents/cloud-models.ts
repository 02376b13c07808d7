import type { Cloud } from "../catalog/clouds.ts";
import type { Environment } from "../system/environment.ts";
import { readVariable } from "./keys.ts";

/** Bedrock and Vertex charge a tenth more for keeping requests within one geography. */
const REGIONAL_FACTOR = 1.1;

/** Bedrock serves current models only through an inference profile. One that stays in the region's geography is preferred. */
export function cloudModel(cloud: Cloud | undefined, model: string, env: Environment): string {
  if (cloud !== "bedrock" || !model.startsWith("claude-")) return model;
  const geography = /^(us-gov|us|eu)-/.exec(readVariable(env, "AWS_REGION") ?? "")?.[1] ?? "global";
  return `${geography}.anthropic.${model}`;
}

/** What the list price is multiplied by. */
export function priceFactor(cloud: Cloud | undefined, model: string, env: Environment): number {
  if (cloud === "bedrock") return model.includes("global.anthropic.") ? 1 : REGIONAL_FACTOR;
  if (cloud === "vertex") return readVariable(env, "CLOUD_ML_REGION") === "global" ? 1 : REGIONAL_FACTOR;
  return 1;
}
