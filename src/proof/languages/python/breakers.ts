import { bodyOf, child, meaning, type Syntax } from "../../source/syntax.ts";
import { around, type Breakers, type Insertion } from "../language.ts";

/** Gives a value of the same type that no correct test accepts. */
const WRONG = `def briefwright_wrong(value, depth=0):
    import copy, numbers
    inner = lambda part: part if depth > 3 else briefwright_wrong(part, depth + 1)
    kind = type(value)
    if value is None: return None if depth else 7919
    if kind is bool: return not value
    if isinstance(value, numbers.Number): return -7919 - abs(value) * 3
    if kind is str: return "\\u2205" + str(len(value))
    if kind is bytes: return b"?" + bytes(len(value))
    if kind is tuple: return tuple(map(inner, value))
    if kind is list: return [inner(part) for part in value[1:]] if value else [7919]
    if kind is set: return value ^ {7919}
    if isinstance(value, dict): return {key: inner(part) for key, part in value.items()} or {7919: 0}
    if hasattr(value, "__dataclass_fields__") and hasattr(value, "__dict__") and not isinstance(value, type):
        value = copy.copy(value)
        value.__dict__.update({key: inner(part) for key, part in vars(value).items()})
        return value
    if hasattr(value, "__next__") and not hasattr(value, "read"): return map(inner, value)
    return value if callable(value) else object()
`;

function value(node: Syntax): Insertion[] {
  return around(node, " briefwright_wrong((", "))");
}

export const breakers: Breakers = {
  result: (statement) => (statement.children.length > 0 && statement.text !== "from" ? value(child(statement, 0)) : []),
  value,
  drop: (statement, { text }) => {
    const lead = text.slice(text.lastIndexOf("\n", statement.start - 1) + 1, statement.start);
    return lead.trim() === "" ? around(statement, "if 0: ") : [];
  },
  // Any value can be made wrong here, so a crash is never needed.
  crash: () => [],
  never: (condition) => around(condition, " (False and (", "))"),
  invert: (condition) => around(condition, " (not (", "))"),
  // Its docstring may hold the tests.
  body: (routine) => ({ ...routine, start: bodyOf(routine)[0]?.start ?? routine.end }),
  comment: "#",
  support: ({ tree, text }) => {
    // Nothing but a docstring may come before imports from __future__.
    const last = tree.children.findLast((node) => meaning(child(node, 1)).startsWith("__future__."));
    const start = last ? text.indexOf("\n", last.end) + 1 : text.lastIndexOf("\n", child(tree, 0).start) + 1;
    return around({ start, end: text.length }, WRONG);
  },
  expectation: { wrong: ["((", '),"\\u2205")[1]'], crash: ["((", "),1/0)[1]"], ending: "\nraise SystemError\n" },
};
