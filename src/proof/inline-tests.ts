import type { ChangedFile } from "../change/change.ts";
import type { Source } from "./languages/language.ts";
import { sourceOf } from "./languages/table.ts";
import { textOf } from "./source/lines.ts";
import { roleOf } from "./source/roles.ts";
import { bodyOf, child, descendants, type Syntax } from "./source/syntax.ts";

// Rust keeps unit tests in the file that they test. These put the tests of one version onto the code of another.

function isModule(item: Syntax, { text }: Source): boolean {
  return child(item, 1).kind === "class" && /^(pub(\(.*?\))? )?mod /.test(text.slice(child(item, 1).start, item.end));
}

function distinct(items: Syntax[]): Syntax[] {
  return items.filter((item, index) => item.start !== items[index - 1]?.start);
}

/** The text of the test items, inside the modules that hold them. `declared` are modules of other files that come along. */
function testsIn(items: Syntax[], source: Source, declared: (name: string) => boolean): Map<string, string> {
  const own = distinct(items).filter(
    (item) => item.forTests || (child(item, 1).kind === "mod" && declared(child(item, 0).text)),
  );
  const inner = items
    .filter((item) => !item.forTests && isModule(item, source))
    .flatMap((item) =>
      [...testsIn(bodyOf(child(item, 1)), source, () => false)].map(
        ([path, text]) => [`${child(item, 0).text}::${path}`, text] as const,
      ),
    );
  return new Map([["", own.map(({ start, end }) => `\n${source.text.slice(start, end)}\n`).join("")], ...inner]);
}

/** The stretch from `start` to `end` without its own test items, and with those that belong to the module at `path`. */
function grafted(
  items: Syntax[],
  range: { start: number; end: number },
  code: Source,
  tests: Map<string, string>,
  path: string,
): string {
  let [text, position] = ["", range.start];
  for (const item of distinct(items).filter((one) => one.forTests || isModule(one, code))) {
    const body = child(child(item, 1), 1);
    const inside = { start: body.start, end: body.end - 1 };
    text += code.text.slice(position, item.forTests ? item.start : inside.start);
    if (!item.forTests) text += grafted(body.children, inside, code, tests, `${path}${child(item, 0).text}::`);
    position = item.forTests ? item.end : inside.end;
  }
  return text + code.text.slice(position, range.end) + (tests.get(path) ?? "");
}

function holdsTests(source: Source | null): boolean {
  return source !== null && descendants(source.tree).some(({ forTests }) => forTests);
}

function sides({ path, before, after }: ChangedFile): (Source | null)[] {
  return [before, after].map((bytes) =>
    path.endsWith(".rs") && roleOf(path) === "source" ? sourceOf(path, textOf(bytes)) : null,
  );
}

function graft(code: Source, tests: Source, declared: (name: string) => boolean): Buffer {
  const wanted = testsIn(tests.tree.children, tests, declared);
  return Buffer.from(grafted(code.tree.children, { start: 0, end: code.text.length }, code, wanted, ""));
}

/** The source files as they were, holding their new tests. A new file holds nothing else, and is declared where it was. */
export function newTestsOnOldCode(files: ChangedFile[]): ChangedFile[] {
  const fresh = files.filter((file) => !file.before && holdsTests(sides(file)[1] ?? null));
  const leadsToTests = (name: string) =>
    fresh.some(({ path }) => `/${path}`.includes(`/${name}.rs`) || `/${path}`.includes(`/${name}/`));
  return files.flatMap((file) => {
    const [old, now] = sides(file);
    if (!old || !now || !file.after) return [];
    const had = new Set(
      old.tree.children.filter((item) => child(item, 1).kind === "mod").map((item) => child(item, 0).text),
    );
    const declared = (name: string) => !had.has(name) && leadsToTests(name);
    const after = graft(old, now, declared);
    return after.toString() === old.text ? [] : [{ ...file, after }];
  });
}

/** The source file as it is, holding its old tests. Null when the change left those alone. */
export function oldTestsOnNewSource(file: ChangedFile): Buffer | null {
  const [old, now] = sides(file);
  if (!old || !now || !file.after || !holdsTests(old)) return null;
  const textOfTests = (source: Source) => [...testsIn(source.tree.children, source, () => false).values()].join();
  return textOfTests(old) === textOfTests(now) ? null : graft(now, old, () => false);
}
