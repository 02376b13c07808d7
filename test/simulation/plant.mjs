import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { CONTROLS } from "./controls.mjs";

/** By path, the source files that hold a control. Throws when the product has changed under one. */
export function plantedSources(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".ts"));
  const sources = new Map(paths.map((path) => [resolve(folder, path), readFileSync(resolve(folder, path), "utf8")]));
  const planted = new Map();
  for (const { name, find, plant } of CONTROLS) {
    const places = [...sources].flatMap(([path, text]) => (text.match(new RegExp(find, "g")) ?? []).map(() => path));
    if (places.length !== 1)
      throw new Error(`The control "${name}" fits ${places.length} places in src/. Mend its pattern in controls.mjs.`);
    const code = plant.replaceAll("PLANTED", `(globalThis.planted === ${JSON.stringify(name)})`);
    planted.set(places[0], (planted.get(places[0]) ?? sources.get(places[0])).replace(find, code));
  }
  return planted;
}

/** A plugin for esbuild. One bundle holds every control, and `globalThis.planted` names the one that is on. */
export function planting(folder) {
  const planted = plantedSources(folder);
  const load = ({ path }) => (planted.has(path) ? { contents: planted.get(path), loader: "ts" } : undefined);
  return { name: "planting", setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, load) };
}
