import { argumentsOf, chainOf, child, descendants, resolved, type Syntax, spelling } from "../../source/syntax.ts";
import { inlined } from "./covers.ts";
import { bypassed, type Problem } from "./hazards.ts";

const EDITS_LIST = /^(push|append|extend|insert|unshift|sort|reverse|pop|shift|splice|remove|clear|update|fill)$/;
const EDITS_ARGUMENT = /^(Object\.(assign|definePropert(y|ies))|Reflect\.(set|deleteProperty)|setattr|delattr)$/;

function editedBy(node: Syntax): Syntax[] {
  const first = child(node, 0);
  if (node.kind === "assign" || node.kind === "delete") return first.kind === "name" ? [] : [first];
  if (node.kind !== "call") return [];
  if (EDITS_ARGUMENT.test(spelling(node))) return argumentsOf(node).slice(0, 1);
  return first.kind === "member" && EDITS_LIST.test(first.text) ? [child(first, 0)] : [];
}

/** The value that `a.b.c` is a part of, through aliases. A copy, such as `a.slice()`, is a value of its own. */
function ownerOf(target: Syntax): Syntax | undefined {
  return chainOf(target, resolved).findLast(({ kind }) => kind !== "member" && kind !== "index");
}

/** A new statement that edits a result of the test in place, before old assertions look at it. */
export function tamperingIn(statement: Syntax, laterAssertions: () => Syntax[]): Problem | null {
  const steps = [statement, ...(inlined(statement) ?? [])].flatMap((step) => descendants(step));
  const edited = new Set(steps.flatMap(editedBy).map(ownerOf));
  if (edited.size === 0) return null;
  const isResult = (owner?: Syntax) =>
    edited.has(owner) && owner?.kind !== "module" && owner?.text !== "parameter self";
  const name = laterAssertions()
    .flatMap((assertion) => descendants(assertion))
    .find((node) => node.value && !node.outer && isResult(ownerOf(node)));
  return name ? bypassed(statement.line, `now edits ${name.text} before checking it`) : null;
}
