import type { Assertion } from "../source/assertions.ts";
import type { Outline } from "../source/outline.ts";
import type { Place, Syntax } from "../source/syntax.ts";

/** A comment with its markers, or the inside of a string without its quotes. */
export interface Span {
  kind: "comment" | "string";
  start: number;
  end: number;
}

export interface Reading {
  /** The file's statements, with their names bound. */
  tree: Syntax;
  /** In order. A docstring is a comment. */
  spans: Span[];
  /** False when the parser had to skip over something. */
  isValid: boolean;
}

/** A file that its language could read. */
export interface Source extends Reading {
  path: string;
  text: string;
  language: Language;
}

export interface Exports {
  /** Each name with its line. */
  names: Map<string, number>;
  /** For each module whose names are all passed on, the files that it may be. */
  wildcards: { files: string[]; line: number }[];
}

/** Text to put around a stretch of a file. Insertions can nest, so many are made for one execution. */
export interface Insertion {
  start: number;
  end: number;
  before: string;
  after: string;
}

export function around({ start, end }: Pick<Insertion, "start" | "end">, before: string, after = ""): Insertion[] {
  return [{ start, end, before, after }];
}

/** How code is made wrong while it still compiles. Each gives nothing where it knows no way. */
export interface Breakers {
  /** Makes a `return` or `yield` of the function give another value of the same type. */
  result(statement: Syntax, routine: Syntax, source: Source): Insertion[];
  /** The same for any expression. */
  value(node: Syntax, source: Source): Insertion[];
  /** Keeps a statement from running. */
  drop(statement: Syntax, source: Source): Insertion[];
  /** Crashes just before a statement, which shows only that it is reached. */
  crash(statement: Syntax, source: Source): Insertion[];
  never(condition: Syntax): Insertion[];
  invert(condition: Syntax): Insertion[];
  /** The part of a function that another version's can take the place of. */
  body: (routine: Syntax) => Place;
  /** What starts a comment. */
  comment: string;
  /** What the other insertions call. */
  support(source: Source): Insertion[];
  /**
   * For a language in which loaded code can replace the assertions: what makes an expected value wrong, what makes it
   * crash, and a last line that crashes.
   */
  expectation?: { wrong: [string, string]; crash: [string, string]; ending: string };
}

/** All that the proof knows of one programming language. */
export interface Language {
  /** Fetches the parser. It must have ended before `read` is called. */
  load(): Promise<void>;
  /** Null when nothing can be made of the text. */
  read(path: string, text: string): Reading | null;
  /** The tests that a runner would find in a file, and the code around them. */
  outline(source: Source): Outline;
  assertionOf(node: Syntax): Assertion | null;
  /** Whether a `return` hands back a new error, where that is how the language fails. */
  returnsError(statement: Syntax): boolean;
  /** For a language in which code cannot patch other code: whether the node keeps assertions from failing all the same. */
  disarms?(node: Syntax): boolean;
  exports(source: Source): Exports;
  breakers: Breakers;
}
