import { child, decoratorsOf, descendants, type Syntax, syntax } from "./syntax.ts";

/** What a name belongs to. In Python it is the function. */
export type Scoping = "block" | "function";

interface Scope {
  parent: Scope | null;
  /** The function that the scope is in. */
  owner: Syntax;
  names: Map<string, { value: Syntax; declaration?: Syntax }>;
}

/** Each name of a pattern with its share of `value`. */
function namesIn(pattern: Syntax, value: Syntax): [string, Syntax][] {
  const part = (key: string) => syntax("member", key, pattern, [value]);
  switch (pattern.kind) {
    case "name":
      return [[pattern.text, value]];
    case "default":
      return namesIn(child(pattern, 0), syntax("default", "", pattern, [value, child(pattern, 1)]));
    case "spread":
      return namesIn(child(pattern, 0), value);
    case "list":
      return pattern.children.flatMap((item, index) => namesIn(item, part(String(index))));
    case "object":
      return pattern.children.flatMap((item) => namesIn(child(item, 0), part(item.text)));
    default:
      return [];
  }
}

function scopeWith(name: string, scope: Scope | null): Scope | null {
  return !scope || scope.names.has(name) ? scope : scopeWith(name, scope.parent);
}

/**
 * Gives every name the value that it was last given before its place. Function bodies are read after the code around
 * them, as they run, so they see the last value of all.
 */
export function bindNames(root: Syntax, scoping: Scoping): void {
  const isPython = scoping === "function";
  const waiting: [Syntax, Scope][] = [];
  const inner = (parent: Scope, owner = parent.owner): Scope => ({ parent, owner, names: new Map() });
  const define = (scope: Scope, pattern: Syntax, value: Syntax, declaration?: Syntax) => {
    for (const [name, share] of namesIn(pattern, value)) scope.names.set(name, { value: share, declaration });
    for (const part of descendants(pattern)) if (part.kind === "default") visit(child(part, 1), scope);
  };
  const declare = (scope: Scope, node: Syntax) =>
    define(scope, child(node, 0), node.children[1] ?? syntax("slot", child(node, 0).text, node), node);

  function visit(node: Syntax, scope: Scope): void {
    const [first, second] = [child(node, 0), child(node, 1)];
    if (node.kind === "name") {
      const home = scopeWith(node.text, scope);
      const binding = home?.names.get(node.text);
      if (binding) Object.assign(node, { value: binding.value, outer: home?.owner !== scope.owner });
      if (binding?.declaration) binding.declaration.used = true;
    } else if (node.kind === "function") {
      for (const decorator of decoratorsOf(node)) visit(decorator, scope);
      waiting.push([node, scope]);
    } else if (node.kind === "class" && isPython) {
      // Methods do not see the names of their class.
      const start = waiting.length;
      const own = inner(scope);
      for (const part of node.children) visit(part, own);
      for (const entry of waiting.slice(start)) entry[1] = scope;
    } else if (node.kind === "declare") {
      visit(second, scope);
      declare(scope, node);
    } else if (node.kind === "each" || node.kind === "catch") {
      const own = isPython ? scope : inner(scope);
      if (node.kind === "each") visit(second, scope);
      define(own, first, syntax("slot", "item", node));
      for (const part of node.children.slice(node.kind === "each" ? 2 : 1)) visit(part, own);
    } else {
      const own = !isPython && ["block", "loop"].includes(node.kind) ? inner(scope) : scope;
      if (own !== scope) for (const part of node.children) if (part.kind === "declare") declare(own, part);
      for (const part of node.children) visit(part, own);
      const home = node.kind === "assign" && first.kind === "name" ? scopeWith(first.text, scope) : null;
      if (home?.owner === scope.owner) define(home, first, node.text === "=" ? second : node);
    }
  }

  visit(root, { parent: null, owner: root, names: new Map() });
  for (const [node, scope] of waiting) {
    const own = inner(scope, node);
    for (const [index, parameter] of child(node, 0).children.entries()) {
      // pytest passes fixtures by name.
      const label = isPython ? parameter.text || child(parameter, 0).text : String(index);
      define(own, parameter, syntax("slot", `parameter ${label}`, parameter));
    }
    visit(child(node, 1), own);
  }
}
