import { gunzipSync } from "node:zlib";
import type { Parser, TreeCursor } from "web-tree-sitter";
import type { Span } from "../language.ts";

/** A node of a grammar's own tree, copied out of WebAssembly memory. Comments are not among its children. */
export interface Node {
  type: string;
  /** What it is to its parent, such as `condition`. */
  field: string | null;
  /** False for keywords and punctuation. */
  isNamed: boolean;
  start: number;
  end: number;
  children: Node[];
}

export interface Parse {
  root: Node;
  comments: Span[];
  isValid: boolean;
}

type Packed = Promise<{ default: string }>;

async function unpack(packed: Packed): Promise<Buffer> {
  return gunzipSync(Buffer.from((await packed).default, "base64"));
}

let runtime: Promise<typeof import("web-tree-sitter")> | undefined;

async function startRuntime(): Promise<typeof import("web-tree-sitter")> {
  const library = await import("web-tree-sitter");
  await library.Parser.init({ wasmBinary: await unpack(import("packed:web-tree-sitter/web-tree-sitter.wasm")) });
  return library;
}

function copy(cursor: TreeCursor, comments: Span[]): Node {
  const { nodeType: type, currentFieldName: field, nodeIsNamed: isNamed, startIndex: start, endIndex: end } = cursor;
  const node: Node = { type, field, isNamed, start, end, children: [] };
  if (!cursor.gotoFirstChild()) return node;
  do {
    if (cursor.nodeType.endsWith("comment"))
      comments.push({ kind: "comment", start: cursor.startIndex, end: cursor.endIndex });
    else node.children.push(copy(cursor, comments));
  } while (cursor.gotoNextSibling());
  cursor.gotoParent();
  return node;
}

/** A tree-sitter grammar, which is fetched only when a file of its language is about to be read. */
export class Grammar {
  private loading: Promise<void> | undefined;
  private parser: Parser | undefined;

  constructor(private readonly packed: () => Packed) {}

  load(): Promise<void> {
    this.loading ??= this.makeParser();
    return this.loading;
  }

  private async makeParser(): Promise<void> {
    runtime ??= startRuntime();
    const { Language, Parser } = await runtime;
    const language = await Language.load(await unpack(this.packed()));
    this.parser = new Parser().setLanguage(language);
  }

  parse(text: string): Parse {
    const tree = this.parser?.parse(text);
    if (!tree) throw new Error("A file was read before `loadLanguages` had fetched its parser.");
    const cursor = tree.walk();
    try {
      const comments: Span[] = [];
      return { root: copy(cursor, comments), comments, isValid: !tree.rootNode.hasError };
    } finally {
      cursor.delete();
      tree.delete();
    }
  }
}
