import { isBasicExpression, isLiteral, isMapping } from "@actions/workflow-parser";
import type { TemplateToken } from "@actions/workflow-parser/templates/tokens/index";
import { type Contexts, evaluate } from "../../setup/ci/evaluate.ts";

/** A scalar's text, with its `${{ }}` filled in. Empty when there is none. */
export function textOf(token: TemplateToken | undefined, contexts: Contexts = {}): string {
  if (token && isBasicExpression(token)) return evaluate(token.expression, contexts).coerceString();
  return token && isLiteral(token) ? token.toString() : "";
}

/** A scalar's text, with its `${{ }}` not filled in. */
export function unfilledText(token: TemplateToken | undefined): string {
  return token && isBasicExpression(token) ? token.expression : textOf(token);
}

export function parseFailure(errors: { getErrors: () => { message: string }[] }): Error {
  const messages = errors.getErrors().map(({ message }) => message);
  return new Error(messages.join("\n"));
}

export function child(token: TemplateToken | undefined, key: string): TemplateToken | undefined {
  return token && isMapping(token) ? token.find(key) : undefined;
}

export function pairsOf(token: TemplateToken | undefined): [string, TemplateToken][] {
  return token && isMapping(token) ? [...token].map(({ key, value }) => [key.toString(), value]) : [];
}

export function textsOf(token: TemplateToken | undefined, contexts: Contexts = {}): Record<string, string> {
  return Object.fromEntries(pairsOf(token).map(([key, value]) => [key, textOf(value, contexts)]));
}
