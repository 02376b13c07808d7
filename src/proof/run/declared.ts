import { bareCode } from "../source/comments.ts";
import { outlineOf } from "../source/outline.ts";
import { treeOf } from "../source/tree.ts";

export interface DeclaredTest {
  name: string;
  line: number;
  /** Under no condition, loop or skip, and with a name that is plain text: a whole run must report it. */
  isCertain: boolean;
}

/** The tests that a JavaScript, TypeScript or Python file declares. */
export function declaredTests(path: string, text: string): DeclaredTest[] {
  const tree = treeOf(path, text);
  if (!tree) return [];
  const isLiteral = (name: string): boolean => ["'", '"'].some((quote) => text.includes(`(${quote}${name}${quote},`));
  return outlineOf(path, tree).tests.map(({ name, line, frames }) => ({
    name,
    line,
    isCertain: frames.length === 0 && isLiteral(name),
  }));
}

/** A file that declares no tests and simply asserts as it runs. */
export function isAssertingScript(path: string, text: string): boolean {
  const code = bareCode(path, text);
  return declaredTests(path, text).length === 0 && /^(await )?(assert|(deep)?(strict)?equal|ok)\b/im.test(code);
}
