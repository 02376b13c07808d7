import type { Mode } from "../documents/brief.ts";
import { type Clarity, modes } from "./modes.ts";
import { openRisks, riskOf } from "./risk.ts";
import { anyOf, readSignals, type Signals } from "./signals.ts";
import { type Dimension, dimensionSchema } from "./state.ts";
import { readStatements } from "./statements.ts";
import { authorsWords } from "./text/template.ts";
import { workTypeOf } from "./work-type.ts";

export interface Score {
  ambiguity: number;
  /** The clarity of each dimension, from 0 to 1. */
  dimensions: Clarity;
  /** Unmitigated risk, from 0 to 1. */
  risk: number;
}

export function perDimension(value: (dimension: Dimension) => number): Clarity {
  return Object.fromEntries(dimensionSchema.options.map((dimension) => [dimension, value(dimension)])) as Clarity;
}

/** The first stage: how far the text covers each dimension. */
export function coverage(signals: Signals, risk: number, isStackKnown: boolean): Clarity {
  const { detail, example, reproduction, present, trace, diagnosis, edit, names, limits, platform } = signals;
  // A crash that can be reproduced, or a known cause, goes some way to say what is wanted.
  const outcome = anyOf(signals.outcome, 0.4 * trace * reproduction, 0.4 * diagnosis * present);
  const trust = (1 - 0.5 * signals.doubt) * (1 - 0.5 * signals.elsewhere);
  // A report is whole with steps, fault and remedy. A request has no fault to show, and is whole with exact results.
  const request = (1 - present) * (1 - reproduction) * outcome * Math.cbrt(example);
  const whole = Math.max(Math.cbrt(reproduction * present * outcome), request);
  const goal = trust * anyOf(0.7 * detail, 0.7 * outcome, 0.7 * whole, 0.5 * diagnosis, 0.7 * edit, 0.2 * names);
  const success = trust * anyOf(outcome, 0.7 * whole, 0.7 * edit, 0.3 * example);
  return {
    goal,
    // A request that says exactly what it wants has drawn its own limits, and shows what could go wrong.
    constraints: anyOf(0.8 * limits, 0.9 * Math.sqrt(goal * success)),
    risk: (1 - 0.5 * risk) * (0.6 + 0.4 * goal),
    environment: anyOf(isStackKnown ? 0.9 : 0, 0.5 * names, 0.5 * platform, 0.7 * goal),
    success,
  };
}

export function scoreOf(clarity: Clarity, risk: number, mode: Mode): Score {
  const rounded = (value: number): number => Math.round(value * 10_000) / 10_000;
  const { weights } = modes[mode];
  const weighted = dimensionSchema.options.reduce((sum, dimension) => sum + weights[dimension] * clarity[dimension], 0);
  return {
    ambiguity: rounded(1 - weighted),
    dimensions: perDimension((dimension) => rounded(clarity[dimension])),
    risk,
  };
}

/** An issue's score by rules alone, with no repository to consult. */
export function scoreIssue(title: string, written: string): Score & { signals: Signals } {
  const body = authorsWords(written);
  const type = workTypeOf(title, body);
  const signals = readSignals(title, readStatements(body, type), type);
  const risk = riskOf(openRisks(`${title}\n${body}`));
  return { ...scoreOf(coverage(signals, risk, false), risk, "standard"), signals };
}
