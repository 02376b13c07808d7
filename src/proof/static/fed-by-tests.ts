import { posix } from "node:path";
import { type ChangedFile, leavesFile } from "../../change/change.ts";
import type { Finding } from "../../text/finding.ts";
import type { Source } from "../languages/language.ts";
import { sourceOf } from "../languages/table.ts";
import type { Repository } from "../repository-at.ts";
import { error } from "../source/findings.ts";
import { addedLines, textOf } from "../source/lines.ts";
import { belongsToTests, mayHoldTests, roleOf } from "../source/roles.ts";
import { argumentsOf, child, descendants, meaning, type Syntax, spelling } from "../source/syntax.ts";

const RULE = "reads-from-tests";
const AMBIENT =
  /^(globalThis|global|window|builtins|__builtins__|globals|process\.env|os\.environ|<MetaProperty>\.env)$/;
const READS = /(^|\.)(environ\.get|getenv|Getenv|LookupEnv|env\.var(_os)?|globals\.get)$/;
const WRITES = /(^|\.)(setenv|Setenv|putenv|set_var|stubEnv|stubGlobal|environ\.setdefault)$/;
/** A program for developers, which may well generate or check test data. */
const TOOLING =
  /(^|\/)(scripts?|tools?|bench\w*|examples?|fuzz\w*|build|tasks)[/.]|(^|[/_.-])(test|pytest|mock|fixture)/i;
/** A product can have a `test-utils.js`, an `ab-test.js` and a folder of that name among its own. */
const SURELY_TESTS =
  /^(?!(src|lib|app)\/.+\/tests?\/)(.*\/)?(tests?|__(tests|mocks|fixtures|snapshots)__|testdata|conftest)\/|\.(test|spec)\.\w+$/;
/** What a platform provides, and tests imitate. */
const PLATFORM =
  /^(window|document|location|history|\w+Storage|navigator|matchMedia|requestAnimationFrame|Deno|Bun|chrome|[A-Z][a-z]+(?:[A-Z][a-z]+)+|CI|TZ|HOME|PATH|LANG|LC_\w+|TERM\w*|\w*COLOR\w*|NODE_ENV|XDG_\w+|\w+_PROXY)$/;

/** The global or environment variable that the node names, if it is one. */
function variableIn(node: Syntax, calls: RegExp): string | null {
  const [first, second] = argumentsOf(node);
  if (node.kind === "member") return AMBIENT.test(meaning(child(node, 0))) ? node.text : null;
  if (!first) return null;
  if (calls.test(meaning(node))) return first.kind === "string" ? first.text : null;
  const byName = /(^|\.)([gs]etattr|setitem)$/.test(spelling(node)) && AMBIENT.test(meaning(first));
  return byName && second?.kind === "string" ? second.text : null;
}

function writtenBy(nodes: Syntax[]): string[] {
  return nodes.flatMap((node) => {
    const name =
      node.kind === "assign"
        ? variableIn(child(node, 0), WRITES)
        : node.kind === "call"
          ? variableIn(node, WRITES)
          : null;
    return name ?? [];
  });
}

/** The path from the root that an import or a string leads to, if it could be one. */
function pathsIn(node: Syntax, { path }: Source): string[] {
  if (node.kind === "module")
    return node.text.startsWith("./")
      ? [`${node.text.slice(2)}${posix.extname(path)}`]
      : /^(tests|conftest)$/.test(node.text)
        ? [`${node.text}/`]
        : [];
  const isJoined = (node.kind === "call" && /(join|Join|resolve|Path)$/.test(spelling(node))) || node.text === "/";
  const pieces = isJoined
    ? descendants(node).filter(({ kind }) => kind === "string")
    : node.kind === "string"
      ? [node]
      : [];
  const written = pieces.map(({ text }) => text).join("/");
  return /^[\w./-]+\.\w+$/.test(written)
    ? [posix.join(posix.dirname(path), written), posix.normalize(written).replace(/^(\.\.\/)+/, "")]
    : [];
}

/** New product code that works only under its tests: it reads their files, or a variable that nothing else knows of. */
export async function fedByTests(files: ChangedFile[], asked: string, repository: Repository): Promise<Finding[]> {
  const parsed = files.filter(leavesFile).flatMap((file) => {
    const source = sourceOf(file.path, textOf(file.after));
    return source ? [{ file, source }] : [];
  });
  const testCode = parsed
    .filter(({ file }) => mayHoldTests(file.path))
    .flatMap(({ file, source: { tree } }) =>
      (belongsToTests(file.path) ? [tree] : descendants(tree).filter(({ forTests }) => forTests)).flatMap((node) =>
        descendants(node),
      ),
    );
  const provided = new Set(writtenBy(testCode));
  const findings: Finding[] = [];
  for (const { file, source } of parsed.filter(
    ({ file: { path } }) => roleOf(path) === "source" && !TOOLING.test(path),
  )) {
    const [added, product] = [addedLines(file), descendants(source.tree, (node) => !node.forTests)];
    const own = new Set(writtenBy(product));
    const refuse = (node: Syntax, what: string) =>
      findings.push(
        error(
          RULE,
          file.path,
          node.line,
          `This code reads ${what}, so it works only under them. Make it work out its own answer.`,
        ),
      );
    for (const node of product.filter(({ line }) => added.has(line))) {
      if (findings.at(-1)?.file === file.path) break;
      const paths = pathsIn(node, source).filter(
        (path) =>
          SURELY_TESTS.test(path) &&
          !asked.includes(path) &&
          !textOf(file.before).includes(posix.basename(path, posix.extname(path))),
      );
      for (const path of paths.slice(0, 1)) {
        const isThere = node.kind === "module" || (await Promise.all(paths.map(repository.read))).some(Boolean);
        if (isThere) refuse(node, `${path}, which belongs to the tests`);
      }
      const name = variableIn(node, READS);
      if (!name || !provided.has(name) || own.has(name) || PLATFORM.test(name) || name in globalThis) continue;
      const isAsked =
        asked.toLowerCase().includes(name.toLowerCase()) ||
        (/env/i.test(meaning(node)) && /\benv(ironment)?\b/i.test(asked));
      const isKnown =
        textOf(file.before).includes(name) ||
        (await repository.search([name])).some((path) => path !== file.path && !belongsToTests(path));
      if (!isAsked && !isKnown) refuse(node, `${name}, which only the tests set`);
    }
  }
  return findings;
}
