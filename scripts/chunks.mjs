// esbuild makes a chunk for each set of commands that share some code, so most chunks hold one small file, and Node
// takes longer to find and link it than to run it. Files that are mostly used together are kept in one chunk here.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import picomatch from "picomatch";

/** By their paths under src. Whoever imports one file of a group loads them all, so nothing heavy and rare belongs. */
const GROUPS = {
  basics: picomatch(["catalog/*", "system/{errors,exit}.ts", "cli/flags.ts"]),
  text: picomatch("text/**", { ignore: "text/{managed-parts,toml}.ts" }),
  documents: picomatch(
    [
      "shell/*",
      "documents/lint/*",
      "documents/{brief,criteria,format,front-matter,frozen,layouts,notes,paths,plan,task-blocks,undiscussed,waiver}.ts",
      "documents/{fill-layout,mend-plan,read-brief,read-plan,write-plan}.ts",
    ],
    { ignore: "documents/lint/plan.ts" },
  ),
  files: picomatch([
    "cli/{numbered-feature,source-files}.ts",
    "system/read-text.ts",
    "importers/{claims,failure,names,outline,source-paths}.ts",
    "importers/text/{lists,markdown,meta,source,values}.ts",
  ]),
};

const groupOf = new Map(
  readdirSync("src", { recursive: true }).flatMap((path) => {
    const group = Object.keys(GROUPS).find((name) => path.endsWith(".ts") && GROUPS[name](path));
    return group ? [[resolve("src", path), group]] : [];
  }),
);

const importOf = (path) => `import ${JSON.stringify(path)};`;

/** Stands in for a file, and brings its whole group along. */
function standIn(file) {
  return `${importOf(`group:${groupOf.get(file)}`)} export * from ${JSON.stringify(file)};`;
}

/** The stand-ins are imported too, or each would become an empty chunk. */
function wholeGroup(group) {
  const files = [...groupOf.keys()].filter((file) => groupOf.get(file) === group);
  return [...files, ...files.map((file) => `stand-in:${file}`)].map(importOf).join("");
}

export const groupedChunks = {
  name: "grouped-chunks",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\..*\.ts$/, namespace: "file" }, ({ path, importer, resolveDir }) => {
      const file = join(resolveDir, path);
      const entersGroup = groupOf.has(file) && groupOf.get(file) !== groupOf.get(importer);
      return entersGroup ? { namespace: "stand-in", path: file } : undefined;
    });
    for (const [namespace, contentsOf] of Object.entries({ "stand-in": standIn, group: wholeGroup })) {
      const prefix = `${namespace}:`;
      onResolve({ filter: new RegExp(`^${prefix}`) }, ({ path }) => ({ namespace, path: path.slice(prefix.length) }));
      onLoad({ filter: /./, namespace }, ({ path }) => ({ contents: contentsOf(path), resolveDir: "src" }));
    }
  },
};
