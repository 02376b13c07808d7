import { outlineOf, sourceOf } from "../languages/table.ts";
import { bareCode } from "../languages/views.ts";

export interface DeclaredTest {
  name: string;
  line: number;
  /** Under no condition, loop or skip, and with a name that is plain text: a whole run must report it. */
  isCertain: boolean;
}

/** The tests that a file of a parsed language declares. */
export function declaredTests(path: string, text: string): DeclaredTest[] {
  const source = sourceOf(path, text);
  if (!source) return [];
  const isLiteral = (name: string): boolean => ["'", '"'].some((quote) => text.includes(`(${quote}${name}${quote},`));
  return outlineOf(source).tests.map(({ name, line, frames }) => ({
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
