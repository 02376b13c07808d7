import { child, type Syntax } from "../../source/syntax.ts";
import { around, type Breakers, type Insertion, type Source } from "../language.ts";

/** Makes each result another value of its type. A missing error stays so, unless it is the only result. */
const WRONG = `
func NAME(results ...interface{}) {
	for _, result := range results {
		if failure, isError := result.(*error); isError {
			if *failure != nil {
				*failure = nil
			} else if len(results) == 1 {
				*failure = &briefwrightReflect.ValueError{}
			}
			continue
		}
		value := briefwrightReflect.ValueOf(result).Elem()
		switch kind := value.Kind(); {
		case kind == briefwrightReflect.Bool:
			value.SetBool(!value.Bool())
		case kind <= briefwrightReflect.Int64:
			value.SetInt(value.Int() + 79)
		case kind <= briefwrightReflect.Uintptr:
			value.SetUint(value.Uint() + 79)
		case kind <= briefwrightReflect.Float64:
			value.SetFloat(-7919.25 - 3*value.Float())
		case kind == briefwrightReflect.String:
			value.SetString("\\u2205")
		case kind == briefwrightReflect.Slice && value.Len() > 0:
			value.Set(value.Slice(1, value.Len()))
		case kind == briefwrightReflect.Slice:
			value.Set(briefwrightReflect.MakeSlice(value.Type(), 1, 1))
		case kind == briefwrightReflect.Ptr && (value.IsNil() || !value.Elem().IsZero()):
			value.Set(briefwrightReflect.New(value.Type().Elem()))
		case !value.IsZero():
			value.Set(briefwrightReflect.Zero(value.Type()))
		case len(results) == 1:
			panic("no other value is known")
		}
	}
}
`;

/** The files of a package share their names, so each has a helper of its own. */
function helperOf({ path }: Source): string {
  return `briefwrightWrong_${path.replace(/\W/g, "_")}`;
}

/** Gives the results names, so that a deferred call can change them when this `return` was the one taken. */
function result(statement: Syntax, routine: Syntax, source: Source): Insertion[] {
  const { returns } = routine;
  if (!returns?.children.length || returns.children.some(({ text }) => text === "_")) return [];
  const names = returns.children.map(({ text }, index) => text || `briefwright${index}`);
  const spoil = `${helperOf(source)}(${names.map((name) => `&${name}`).join(", ")})`;
  const [open, close] = returns.kind === "list" ? ["", ""] : ["(", ")"];
  const body = child(routine, 1);
  return [
    ...returns.children.flatMap((one, index) => (one.text ? [] : around(one, `${open}${names[index]} `, close))),
    ...around(
      { ...body, start: body.start + 1 },
      `briefwrightHit := false; defer func() { if briefwrightHit { ${spoil} } }();`,
    ),
    ...around(statement, "briefwrightHit = true; "),
  ];
}

function value(node: Syntax, source: Source): Insertion[] {
  const [helper, end] = [helperOf(source), source.text.length];
  // This needs Go 1.18, so it is added only where it is used.
  const generic = `\nfunc ${helper}_of[T any](value T) T { ${helper}(&value); return value }\n`;
  if (node.kind === "call") return [...around(node, `${helper}_of(`, ")"), ...around({ start: end, end }, generic)];
  if (node.kind === "string") return around(node, '("\\u2205" + ', ")");
  if (node.kind !== "literal" || node.text === "null") return [];
  return /^(true|false)$/.test(node.text) ? around(node, "(!", ")") : around(node, "(", " + 1)");
}

export const breakers: Breakers = {
  result,
  value,
  drop: (statement) => around(statement, "if false { ", " }"),
  crash: (statement) => around(statement, 'if true { panic("reached") }; '),
  never: (condition) => around(condition, "false && (", ")"),
  invert: (condition) => around(condition, "!(", ")"),
  body: (routine) => routine,
  comment: "//",
  support: (source) =>
    around(
      { start: child(source.tree, 0).end, end: source.text.length },
      '; import briefwrightReflect "reflect"',
      WRONG.replace("NAME", helperOf(source)),
    ),
};
