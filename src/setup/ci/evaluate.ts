import { data, Evaluator, Lexer, Parser } from "@actions/expressions";
import { truthy } from "@actions/expressions/result";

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

/** Evaluates what stands inside `${{ }}`, as GitHub does. */
export function evaluate(expression: string, contexts: Contexts, status = SUCCEEDING): data.ExpressionData {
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
