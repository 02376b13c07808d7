import { data, Evaluator, Lexer, Parser } from "@actions/expressions";
import { truthy } from "@actions/expressions/result";
import { isBasicExpression, isLiteral, isMapping } from "@actions/workflow-parser";
import type { TemplateToken } from "@actions/workflow-parser/templates/tokens/index";

/** What the status functions answer. */
export interface Status {
  success: boolean;
  failure: boolean;
  cancelled: boolean;
}

/** The contexts that an expression may name, such as `github` and `vars`. */
export type Contexts = Record<string, object>;

export const SUCCEEDING: Status = { success: true, failure: false, cancelled: false };

function toData(value: unknown): data.ExpressionData {
  return JSON.parse(JSON.stringify(value), data.reviver);
}

// The event's payload is large and never changes, so it is converted once.
const convertedEvents = new WeakMap<object, data.ExpressionData>();

function contextData(context: object): data.ExpressionData {
  if (!("event_name" in context && "event" in context)) return toData(context);
  const converted = convertedEvents.get(context) ?? toData(context);
  convertedEvents.set(context, converted);
  return converted;
}

function evaluate(expression: string, contexts: Contexts, status = SUCCEEDING): data.ExpressionData {
  const functions = Object.entries({ ...status, always: true }).map(([name, answer]) => {
    return { name, minArgs: 0, maxArgs: 0, call: () => new data.BooleanData(answer) };
  });
  // The lexer unescapes only the first doubled quote in a string.
  const tokens = new Lexer(expression)
    .lex()
    .tokens.map((token) =>
      token.lexeme.startsWith("'") ? { ...token, value: token.lexeme.slice(1, -1).replaceAll("''", "'") } : token,
    );
  const tree = new Parser(tokens, Object.keys(contexts), functions).parse();
  const values = new data.Dictionary(
    ...Object.entries(contexts).map(([key, value]) => ({ key, value: contextData(value) })),
  );
  return new Evaluator(tree, values, new Map(functions.map((definition) => [definition.name, definition]))).evaluate();
}

export function holds(condition: string, contexts: Contexts, status: Status): boolean {
  return truthy(evaluate(condition, contexts, status));
}

/** A scalar's text, with its `${{ }}` filled in. Empty when there is none. */
export function textOf(token: TemplateToken | undefined, contexts: Contexts = {}): string {
  if (token && isBasicExpression(token)) return evaluate(token.expression, contexts).coerceString();
  return token && isLiteral(token) ? token.toString() : "";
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
