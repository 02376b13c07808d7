import { tableOf, tomlAt } from "../../text/toml.ts";

/** What a Python project declares. Each value is text in which the names of packages can be looked for. */
export interface PythonPackages {
  base: string;
  extras: Record<string, string>;
  groups: Record<string, string>;
}

/** Adds to each list the lists that it includes, as `project[tests]` and `{ include-group = "tests" }` do. */
function withIncluded(lists: Record<string, unknown>): Record<string, string> {
  const textOf = (name: string, seen: Set<string>): string => {
    if (seen.has(name) || !(name in lists)) return "";
    seen.add(name);
    const text = JSON.stringify(lists[name]);
    const included = [...text.matchAll(/"include-group":"([^"]+)"|\w\[([\w, -]+)\]/g)].flatMap(([, group, extras]) =>
      (group ?? extras ?? "").split(/, */),
    );
    return [text, ...included.map((other) => textOf(other, seen))].join(" ");
  };
  return Object.fromEntries(Object.keys(lists).map((name) => [name, textOf(name, new Set())]));
}

/** setup.py is a program, so each of its extras is taken to hold whatever the file mentions. */
function setuptoolsExtras(setupPy: string, setupCfg: string): Record<string, string> {
  const section = setupCfg.split("[options.extras_require]")[1]?.split("\n[")[0] ?? "";
  const declared = [...section.matchAll(/^([\w-]+) *=(.*(?:\n[ \t].*)*)/gm)].map(([, name, text]) => [name, text]);
  const keys = /extras_require/i.test(setupPy) ? setupPy.matchAll(/["']?\b([\w-]+)["']? *[:=] *[[\w]/g) : [];
  return Object.fromEntries([...[...keys].map(([, name]) => [name, setupPy]), ...declared]);
}

export function pythonPackages(read: (name: string) => string): PythonPackages {
  const file = tableOf(tomlAt(read("pyproject.toml")));
  const [project, tool] = [tableOf(file.project), tableOf(file.tool)];
  const poetry = tableOf(tool.poetry);
  const oldDev = [
    poetry["dev-dependencies"],
    tableOf(tool.uv)["dev-dependencies"],
    tableOf(tool.pdm)["dev-dependencies"],
  ];
  const groups = withIncluded({ ...tableOf(poetry.group), ...tableOf(file["dependency-groups"]) });
  if (oldDev.some(Boolean)) groups.dev = `${groups.dev ?? ""} ${JSON.stringify(oldDev)}`;
  const required = /install_requires *=[^\]]*?(\]|\n\n|\n\w)/.exec(read("setup.py") + read("setup.cfg"))?.[0];
  return {
    base: JSON.stringify([project.dependencies, poetry.dependencies, required]),
    extras: {
      ...setuptoolsExtras(read("setup.py"), read("setup.cfg")),
      ...withIncluded({ ...tableOf(poetry.extras), ...tableOf(project["optional-dependencies"]) }),
    },
    groups,
  };
}
