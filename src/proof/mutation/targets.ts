import { posix } from "node:path";
import { type ChangedFile, leavesFile } from "../../change/change.ts";
import { groupBy } from "../../text/group.ts";
import { namerOf } from "../asked.ts";
import { roleOf } from "../source/roles.ts";
import { bodyOf, child, descendants, type Syntax, unwrapped } from "../source/syntax.ts";
import { mainPathOf } from "./main-path.ts";
import { contains, type Mutant, mutantOf, type NewCode, type Routine, undoneIn } from "./new-code.ts";
import { BREAKAGES, type Breakage, isEditable, type Site } from "./sites.ts";

/** A part of the new code that the tests must hold in place: they have to notice one of its mutants. */
export interface Target {
  /** Such as "the function discount". */
  subject: string;
  file: string;
  line: number;
  mutants: Mutant[];
  /** A crash, which shows only that the code is reached. It is tried when the first mutant cannot be compiled. */
  crash: Mutant[];
  /** Otherwise, tests that notice nothing are a warning. */
  isRequired: boolean;
}

export const CRASH = "a crash";

interface Part {
  code: NewCode;
  routines: Routine[];
  sites: Site[];
}

/** Even a test that only calls a function would notice that it has become a placeholder again. */
function didSomething({ old }: Routine): boolean {
  const isPlaceholder = (step: Syntax) => {
    const { kind } = unwrapped(step);
    return ["throw", "pass", "literal", "string", "return"].includes(kind);
  };
  return old !== null && !bodyOf(old).every(isPlaceholder);
}

function mutantsOf(parts: Part[]): Pick<Target, "mutants" | "crash"> {
  const quiet = (breakage: Breakage) =>
    mutantOf(
      BREAKAGES[breakage],
      parts.map(({ code, sites }) => ({
        source: code.source,
        insertions: sites.filter((site) => site.breakage === breakage).flatMap(({ insertions }) => insertions),
      })),
    );
  const functionsIn = (routines: Routine[]) =>
    routines.flatMap(({ node }) => descendants(node)).filter(({ kind }) => kind === "function");
  const crashIn = (wanted: (routine: Syntax, sites: Site[]) => boolean) =>
    mutantOf(
      CRASH,
      parts.map(({ code: { source }, routines, sites }) => ({
        source,
        insertions: functionsIn(routines)
          .filter((routine) => wanted(routine, sites))
          .flatMap((routine) => bodyOf(routine).filter(isEditable).slice(0, 1))
          .flatMap((first) => source.language.breakers.crash(first, source)),
      })),
    );
  // No wrong value can be made of a type that the project defines in Rust.
  const isOpaque = (routine: Syntax, sites: Site[]) =>
    routine.returns?.kind === "type" &&
    !sites.some(({ breakage, node }) => breakage === "results" && contains(routine, node));
  const kinds = Object.keys(BREAKAGES) as Breakage[];
  return {
    mutants: [
      ...kinds.flatMap(quiet),
      ...undoneIn(parts.map(({ code, routines }) => ({ code, routines: routines.filter(didSomething) }))),
      ...crashIn(isOpaque),
    ],
    crash: crashIn(() => true),
  };
}

/** Any old test notices when a new branch is taken for all input, so that shows nothing about the branch. */
function invertsNewBranch(site: Site, { spots }: NewCode): boolean {
  const branch = spots.find(({ node }) => child(node, 0) === site.node)?.node.children[1];
  const isNew = (step: Syntax) => spots.some(({ node }) => node === step);
  return site.breakage === "inverted" && branch?.kind === "block" && branch.children.every(isNew);
}

/** Each new or changed function that the plan or the brief names. Namesakes, such as overloads, are broken together. */
export function namedTargets(codes: NewCode[], asked: string): Target[] {
  const isNamed = namerOf(asked);
  const named = codes.flatMap((code) =>
    code.routines
      .filter(({ name, old, isInner }) => isNamed(name, !old && !isInner))
      .map((routine) => ({ code, routine })),
  );
  const newFirst = named.sort((one, other) => Number(one.routine.old !== null) - Number(other.routine.old !== null));
  return [...groupBy(newFirst, ({ routine }) => routine.name)].flatMap(([name, namesakes]) => {
    const parts = [...new Set(namesakes.map(({ code }) => code))].map((code) => {
      const routines = namesakes.filter((one) => one.code === code).map(({ routine }) => routine);
      const ways = routines.map((routine) => {
        const all = code.sites.filter((site) => contains(routine.node, site.node) && !invertsNewBranch(site, code));
        return { all, main: mainPathOf(routine, all, code) };
      });
      const sites = ways.flatMap(({ all, main }) => main ?? all);
      return { code, routines, sites, isMainPath: ways.some(({ main }) => main) };
    });
    const [first] = namesakes;
    // An edit that only takes code away, or changes a signature, leaves nothing to break.
    if (!first || parts.every(({ sites }) => sites.length === 0)) return [];
    const place = { file: first.code.source.path, line: first.routine.node.line };
    const subject = parts.some(({ isMainPath }) => isMainPath) ? `the general case of \`${name}\`` : `\`${name}\``;
    return [{ subject, ...place, ...mutantsOf(parts), isRequired: true }];
  });
}

/** All of the new code at once, for a change in which no function is named. */
export function wholeTarget(codes: NewCode[], files: ChangedFile[]): Target[] {
  const first = codes.find(({ sites }) => sites.length > 0);
  if (!first) return [];
  // The tests may rightly be about what cannot be broken here, such as data or a template.
  const isOpaque = (file: ChangedFile): boolean =>
    leavesFile(file) &&
    roleOf(file.path) === "source" &&
    !posix.basename(file.path).startsWith(".") &&
    !codes.some(({ source }) => source.path === file.path);
  const place = { file: first.source.path, line: first.sites[0]?.node.line ?? 1 };
  const parts = codes.map((code) => ({ code, routines: code.routines, sites: code.sites }));
  return [{ subject: "the new code", ...place, ...mutantsOf(parts), isRequired: !files.some(isOpaque) }];
}
