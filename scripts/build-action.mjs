import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const OUT = "dist/action";
const RULE = "-".repeat(79);

/** Without what whitespace hooks would change. */
const tidy = (text) => text.replace(/[^\S\n]+$/gm, "").trim();

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name),
  );
  if (files.length === 0 && !license) throw new Error(`${name} states no licence, so it cannot be bundled.`);
  const texts = files.map((file) => tidy(readFileSync(join(folder, file.name), "utf8")));
  const stated = `Licensed under ${license} by ${author?.name ?? author ?? "its authors"}. It ships no licence file.`;
  return { title: `${name} ${version}`, text: texts.join("\n\n") || stated };
}

/** Our own licence, and that of every package with code in the bundle. A text that several share stands once. */
function licences({ outputs }) {
  const inputs = Object.values(outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = inputs.flatMap((path) => /^(?:[\w-]+:)?(.*node_modules\/(?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
  const titles = new Map();
  for (const { title, text } of [".", ...new Set(folders.sort())].map(noticeOf))
    titles.set(text, [...(titles.get(text) ?? []), title]);
  const sections = [...titles].map(([text, names]) => `${RULE}\n${names.join("\n")}\n\n${text}\n`);
  return ["cspell:disable\n\nThe licences of this Action and of what it bundles.\n", ...sections].join("\n");
}

/** With its own action.yml, dist/action is the whole Action. `options` are esbuild's. */
export async function buildAction(options) {
  const { metafile } = await build({ ...options, entryPoints: ["src/action/main.ts"], outdir: OUT, metafile: true });
  writeFileSync(`${OUT}/package.json`, '{ "type": "module" }\n');
  writeFileSync(`${OUT}/action.yml`, readFileSync("action.yml", "utf8").replace(`${OUT}/main.js`, "main.js"));
  writeFileSync(`${OUT}/LICENSES.txt`, licences(metafile));
}
