import type { Mode } from "../documents/brief.ts";
import type { Dimension } from "./state.ts";

export type Clarity = Record<Dimension, number>;

interface ModeRules {
  weights: Clarity;
  /** The highest ambiguity that passes. */
  threshold: number;
  rounds: number;
  /** Unmitigated risk must stay below this. */
  riskLimit: number | null;
}

const weights = { goal: 0.3, constraints: 0.2, risk: 0.2, environment: 0.15, success: 0.15 };

export const modes: Record<Mode, ModeRules> = {
  standard: { weights, threshold: 0.25, rounds: 5, riskLimit: null },
  quick: { weights, threshold: 0.25, rounds: 1, riskLimit: null },
  rtc: { weights: { ...weights, goal: 0.25, risk: 0.25 }, threshold: 0.15, rounds: 8, riskLimit: 0.4 },
};

/** Quick mode has one round, so it may ask a fourth question, unless the repository has asked for fewer. */
export function roundSize(mode: Mode, questionsPerRound: number): number {
  return mode === "quick" && questionsPerRound >= 3 ? 4 : questionsPerRound;
}
