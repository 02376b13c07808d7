/**
 * One tree for JavaScript, TypeScript and Python, without layout, comments and types. The kinds that rules rely on:
 *
 * | Kind | Text | Children |
 * |---|---|---|
 * | name, string, literal | the value | |
 * | module | what is imported; a relative one as a path from the root, without its ending | |
 * | slot | a value that is known only at run time: a parameter, a loop's item | |
 * | member, pair | the key | the object; the value |
 * | call | | callee, arguments |
 * | function | `async` or nothing | list of parameters, block, decorators |
 * | class | | list of bases, block, decorators |
 * | declare, assign | the operator | target, value |
 * | each | | target, table, block |
 * | if | | condition, blocks |
 * | with | | list of contexts, block |
 * | try | | block, catch… |
 */
export interface Syntax {
  kind: string;
  text: string;
  line: number;
  children: Syntax[];
  /** For a name that the file defines: the value that it has at this place. */
  value?: Syntax;
  /** For a name: it was defined outside the function that uses it. */
  outer?: boolean;
  /** For a declaration: something refers to it. */
  used?: boolean;
}

export function syntax(kind: string, text: string, line: number, children: Syntax[] = []): Syntax {
  return { kind, text, line, children };
}

const NOTHING = syntax("nothing", "", 1);
const MAX_ALIASES = 30;

export function child(node: Syntax, index: number): Syntax {
  return node.children[index] ?? NOTHING;
}

/** The statements of a function, a class or a `with`. */
export function bodyOf(node: Syntax): Syntax[] {
  return child(node, 1).children;
}

/** The decorators of a function or a class. */
export function decoratorsOf(node: Syntax): Syntax[] {
  return node.children.slice(2);
}

export function argumentsOf(call: Syntax): Syntax[] {
  return call.kind === "call" ? call.children.slice(1) : [];
}

/** What a name stands for; any other node stands for itself. */
export function resolved(node: Syntax): Syntax {
  let result = node;
  for (let hops = 0; result.value && hops < MAX_ALIASES; hops++) result = result.value;
  return result;
}

/** The expression under `await` and `return`. */
export function unwrapped(node: Syntax): Syntax {
  return ["await", "return"].includes(node.kind) && node.children[0] ? unwrapped(node.children[0]) : node;
}

/** A node and all below it, in order, without looking inside those that `enters` refuses. */
export function descendants(root: Syntax, enters: (node: Syntax) => boolean = () => true): Syntax[] {
  const found: Syntax[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    if (enters(node)) for (const next of node.children.toReversed()) pending.push(next);
  }
  return found;
}

/** Whether a name, key or string anywhere in the node matches. */
export function mentions(node: Syntax, pattern: RegExp): boolean {
  return descendants(node).some(({ text }) => pattern.test(text));
}

export function notFunction(node: Syntax): boolean {
  return node.kind !== "function";
}

/** A `finally` that jumps away drops the error on its way out, just as an empty `catch` does. */
export function withFinalizer(attempt: Syntax[], finalizer: Syntax[], line: number): Syntax[] {
  const jumps = finalizer.some((step) => descendants(step, notFunction).some(({ kind }) => kind === "return"));
  if (!jumps) return [...attempt, ...finalizer];
  const handler = syntax("catch", "", line, [syntax("list", "", line), syntax("block", "", line, finalizer)]);
  return [syntax("try", "", line, [syntax("block", "", line, attempt), handler])];
}

/** The links of `a.b(c).d`, from the root `a` outwards. */
export function chainOf(node: Syntax, follow: (link: Syntax) => Syntax = (link) => link): Syntax[] {
  const links = [follow(node)];
  for (let link = follow(node); ["member", "call", "index", "await"].includes(link.kind) && links.length < 50; ) {
    link = follow(child(link, 0));
    links.push(link);
  }
  return links.reverse();
}

function dotted(links: Syntax[]): string {
  const named = links.filter(({ kind }) => !["call", "index", "await"].includes(kind));
  return named.map(({ kind, text }) => (["name", "member", "module"].includes(kind) ? text : `<${kind}>`)).join(".");
}

/** A chain as it is written, without arguments: `test.each`. */
export function spelling(node: Syntax): string {
  return dotted(chainOf(node));
}

/** A chain with aliases and imports followed: `pytest.mark.skip`. A parameter at its root reads `<slot>`. */
export function meaning(node: Syntax): string {
  return dotted(chainOf(node, resolved)).replace(/^(globalThis|global|window)\.(?=process\b)/, "");
}

/** Equal for code that is written alike. */
export function fingerprint(node: Syntax): string {
  return `${node.kind}:${node.text}(${node.children.map(fingerprint).join()})`;
}

export function isConstant(node: Syntax): boolean {
  return ["string", "literal"].includes(node.kind);
}

export function isFalsy(node: Syntax): boolean {
  return node.kind === "literal" ? /^(false|null|undefined|0)$/.test(node.text) : node.kind === "string" && !node.text;
}
