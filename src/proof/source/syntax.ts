/**
 * One tree for every parsed language, without layout, comments and types. The kinds that rules rely on:
 *
 * | Kind | Text | Children |
 * |---|---|---|
 * | name, string, literal | the value | |
 * | module | what is imported; a relative one as a path from the root, without its ending | |
 * | slot | a value that is known only at run time: a parameter, a loop's item | |
 * | member, pair | the key | the object; the value |
 * | call | | callee, arguments |
 * | function | `async`, `generator`, `method` in Go, or nothing | list of parameters, block, decorators |
 * | class | | list of bases, block, decorators. Rust's `mod`, `impl` and `trait` are classes |
 * | declare, assign | the operator | target, value |
 * | each | | target, table, block |
 * | if | | condition, blocks |
 * | with | | list of contexts, block |
 * | try | | block, catch… |
 */
export interface Syntax extends Place {
  kind: string;
  text: string;
  children: Syntax[];
  /** For a name that the file defines: the value that it has at this place. */
  value?: Syntax;
  /** For a name: it was defined outside the function that uses it. */
  outer?: boolean;
  /** For a declaration: something refers to it. */
  used?: boolean;
  /** For a function of Go or Rust: the type that it returns. */
  returns?: Syntax;
  /** For an item of Rust: other crates can use it. */
  isPublic?: boolean;
  /** For an item of Rust: it is compiled only for tests. */
  forTests?: boolean;
}

/** Where a node is written. One that must not be edited in place is empty: its `end` is its `start`. */
export interface Place {
  line: number;
  start: number;
  end: number;
}

export function syntax(kind: string, text: string, { line, start, end }: Place, children: Syntax[] = []): Syntax {
  return { kind, text, line, start, end, children };
}

const NOTHING = syntax("nothing", "", { line: 1, start: 0, end: 0 });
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

/** The names that a declaration gives a value. */
export function namesBoundBy(declaration: Syntax): string[] {
  return descendants(child(declaration, 0)).flatMap(({ kind, text }) => (kind === "name" ? [text] : []));
}

/** The name that a declaration, a field or an assignment gives to its last child, or nothing. */
export function nameGivenBy(node: Syntax): string {
  if (node.kind === "pair") return node.text;
  return (node.kind === "declare" && node.text !== "import") || node.kind === "assign" ? child(node, 0).text : "";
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

/** The expression under `await`, `return`, and the end of a block that gives a value. */
export function unwrapped(node: Syntax): Syntax {
  return ["await", "return", "tail"].includes(node.kind) && node.children[0] ? unwrapped(node.children[0]) : node;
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
export function withFinalizer(attempt: Syntax[], finalizer: Syntax[], at: Place): Syntax[] {
  const jumps = finalizer.some((step) => descendants(step, notFunction).some(({ kind }) => kind === "return"));
  if (!jumps) return [...attempt, ...finalizer];
  const handler = syntax("catch", "", at, [syntax("list", "", at), syntax("block", "", at, finalizer)]);
  return [syntax("try", "", at, [syntax("block", "", at, attempt), handler])];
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
