import { posix } from "node:path";
import picomatch from "picomatch";
import { isOwnPath } from "../../documents/stack.ts";
import { parseJson } from "../../text/json.ts";
import { tableOf, tomlAt } from "../../text/toml.ts";
import { type Repository, readIn } from "../repository.ts";
import type { Invocation } from "./invocation.ts";
import { makeRecipes, noxCommands, toxCommands } from "./task-files.ts";
import { TOOLS } from "./tools.ts";

/** A script, target or session that a command starts by name. */
export interface Task {
  name: string;
  /** Its shell commands. Empty where they cannot be read, and only the name tells what it does. */
  script: string;
  folder: string;
}

type Resolver = (call: Invocation, folder: string, repository: Repository) => Task[];

const MOST_MEMBERS = 60;
const FOLDER_FLAG = /^(-C|--dir|--cwd|--prefix|--directory|--working-dir)$/;
const TAKES_VALUE = /^(-[CFwfj]|--(dir|cwd|prefix|filter|workspace|directory|working-dir|scope|concurrency))$/;

function plainWords(args: string[]): string[] {
  const own = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  return own.filter(
    (word, at) => !/^-|^\w+=|^\d+$/.test(word) && !(TAKES_VALUE.test(own[at - 1] ?? "") && at < own.length - 1),
  );
}

function valuesOf(args: string[], flag: RegExp): string[] {
  const words = args.flatMap((word) =>
    /^--[\w-]+=/.test(word) ? word.split(/=(.*)/, 2) : word.replace(/^-e(?=\w)/, "-e\0").split("\0"),
  );
  return words.filter((_, at) => flag.test(words[at - 1] ?? ""));
}

const folderOf = ({ args }: Invocation, folder: string): string =>
  posix.join(folder, valuesOf(args, FOLDER_FLAG)[0] ?? ".");

function scriptsOf(repository: Repository, folder: string, file: string): Record<string, string> {
  const scripts = Object.entries(tableOf(tableOf(parseJson(readIn(repository, folder, file))).scripts));
  return Object.fromEntries(scripts.map(([name, lines]) => [name, [lines].flat().join("\n")]));
}

/** A script of every member of a workspace. */
function memberTask(name: string, repository: Repository): Task {
  const manifests = repository.paths.filter((path) => path.endsWith("/package.json") && isOwnPath(path));
  const scripts = manifests
    .slice(0, MOST_MEMBERS)
    .map((path) => scriptsOf(repository, posix.dirname(path), "package.json")[name]);
  return { name, script: [...new Set(scripts)].join("\n"), folder: posix.dirname(manifests[0] ?? ".") };
}

const nodeScript: Resolver = (call, from, repository) => {
  const folder = folderOf(call, from);
  const words = plainWords(call.args);
  if (words[0] === "workspace") return [memberTask(words.filter((word) => word !== "run")[2] ?? "", repository)];
  const [name = ""] = words.filter((word) => !/^(run|run-script|workspaces|foreach)$/.test(word));
  if (/ (-r|--recursive|-F|--filter|-w|--workspaces?|-ws|workspaces)\b/.test(call.line.split(" -- ")[0] ?? ""))
    return [memberTask(name, repository)];
  const scripts = scriptsOf(repository, folder, "package.json");
  // npm takes the flags before `--` for itself.
  const last = call.program === "npm" ? "--" : name;
  const passed = (call.args.includes(last) ? call.args : [])
    .slice(call.args.indexOf(last) + 1)
    .filter((word) => word !== "--")
    .join(" ");
  const own = name === "t" ? "test" : name;
  if (!Object.hasOwn(scripts, own))
    return [{ name, script: TOOLS.has(name) || name === "playwright" ? `${name} ${passed}` : "", folder }];
  return [
    { name, script: [scripts[`pre${own}`], `${scripts[own]} ${passed}`, scripts[`post${own}`]].join("\n"), folder },
  ];
};

const manyScripts: Resolver = ({ args }, folder, repository) => {
  const scripts = Object.entries(scriptsOf(repository, folder, "package.json"));
  return plainWords(args).flatMap((word) => {
    const pattern = word.replace(/^(npm|pnpm|yarn):/, "");
    const fitting = scripts.filter(([name]) => pattern !== "" && picomatch.isMatch(name, pattern));
    return fitting.length > 0
      ? fitting.map(([name, script]) => ({ name, script, folder }))
      : { name: "", script: word, folder };
  });
};

const composerScript: Resolver = (call, from, repository) => {
  const folder = folderOf(call, from);
  const [name = ""] = plainWords(call.args).filter((word) => !/^run(-script)?$/.test(word));
  const script = scriptsOf(repository, folder, "composer.json")[name];
  const passed = call.args.includes("--") ? call.args.slice(call.args.indexOf("--") + 1).join(" ") : "";
  const lines = script?.replace(/^@(php|composer) /gm, "$1 ").replace(/^@/gm, "composer ");
  return lines === undefined ? [] : [{ name, script: `${lines} ${passed}`, folder }];
};

const makeTarget: Resolver = (call, from, repository) => {
  const folder = folderOf(call, from);
  const file = readIn(
    repository,
    folder,
    ...(call.program === "just" ? ["justfile", "Justfile", ".justfile"] : ["Makefile", "makefile", "GNUmakefile"]),
  );
  return makeRecipes(file, plainWords(call.args.filter((word) => word !== "--"))).map((recipe) => ({
    ...recipe,
    folder,
  }));
};

const toxEnvironment: Resolver = ({ args }, folder, repository) => {
  const names = valuesOf(args, /^-[emf]$/).flatMap((list) => list.split(","));
  return (names.length > 0 ? names : ["py"]).map((name) => ({
    name: name.startsWith("$") ? "py" : name,
    script: toxCommands((file) => readIn(repository, folder, file), name),
    folder,
  }));
};

const noxSession: Resolver = ({ args }, folder, repository) => {
  const names = valuesOf(args, /^(-[se]|--sessions?)$/).map((name) => name.replace(/\(.*|-(pypy)?\d.*/, ""));
  const file = readIn(repository, folder, "noxfile.py");
  return (names.length > 0 ? names : ["tests"]).map((name) => ({ name, script: noxCommands(file, name), folder }));
};

/** The tasks of poe, taskipy and pdm, each of which is a command, a table with one, or a list of other tasks. */
function pyprojectTask(name: string, folder: string, repository: Repository): Task {
  const tool = tableOf(tomlAt(readIn(repository, folder, "pyproject.toml"), "tool"));
  const task = {
    ...tableOf(tableOf(tool.poe).tasks),
    ...tableOf(tableOf(tool.taskipy).tasks),
    ...tableOf(tableOf(tool.pdm).scripts),
  }[name];
  const linesOf = (value: unknown, isItem = false): string[] => {
    if (typeof value === "string") return [isItem && !value.includes(" ") ? `poe ${value}` : value];
    if (Array.isArray(value)) return value.flatMap((item) => linesOf(item, true));
    const { cmd, shell, sequence, composite, ref } = tableOf(value);
    const inner =
      sequence ?? composite ?? (ref ? [ref] : undefined) ?? shell ?? (cmd && [cmd].flat().map(String).join(" "));
    return inner ? linesOf(inner) : [];
  };
  return { name, script: linesOf(task).join("\n"), folder };
}

const byName: Resolver = ({ program, args }, folder, repository) => {
  const names = plainWords(args).filter((word) => word !== "run");
  return (names.length === 0 && program === "rake" ? ["test"] : names).map((name) =>
    pyprojectTask(name, folder, repository),
  );
};

/** `hatch run ENV:NAME` starts a script of that environment, or else a program in it. */
const hatchScript: Resolver = (call, folder, repository) => {
  const at = call.args.findIndex((word) => /^[\w.-]+:[\w-]+$/.test(word));
  if (call.args[0] !== "run" || at < 0) return byName(call, folder, repository);
  const [environment = "", name = ""] = call.args[at]?.split(":") ?? [];
  if (/^(python|pip)$/.test(name) || TOOLS.has(name))
    return [{ name: "", script: [name, ...call.args.slice(at + 1)].join(" "), folder }];
  const settings = readIn(repository, folder, "pyproject.toml");
  const lines = tomlAt(settings, "tool", "hatch", "envs", environment, "scripts", name);
  return [{ name: `${environment} ${name}`, script: [lines ?? []].flat().map(String).join("\n"), folder }];
};

const RESOLVERS: [RegExp, Resolver][] = [
  [/^(npm|pnpm|yarn|bun|nr)$/, nodeScript],
  [/^(run-s|run-p|npm-run-all2?|concurrently)$/, manyScripts],
  [
    /^(turbo|lerna|nx)$/,
    ({ args }, _, repository) =>
      plainWords(args)
        .filter((word) => !/^(run|run-many|affected)$/.test(word))
        .map((name) => memberTask(name, repository)),
  ],
  [/^composer$/, composerScript],
  [/^(make|just)$/, makeTarget],
  [/^tox$/, toxEnvironment],
  [/^nox$/, noxSession],
  [/^hatch$/, hatchScript],
  [/^(rake|bake|task|poe|invoke|inv|mage|grunt|gulp|mise|deno)$/, byName],
];

/** What a command starts in its turn, as far as the repository's files tell. */
export function tasksOf(call: Invocation, folder: string, repository: Repository): Task[] {
  const resolve = RESOLVERS.find(([programs]) => programs.test(call.program))?.[1];
  if (resolve) return resolve(call, folder, repository);
  const text = repository.read(posix.join(folder, call.path.replace(/^(\$PWD|\ue001)\//, "")));
  if (text === undefined)
    return /^(pdm|pipenv|rye|pixi) run$/.test(call.launchers.at(-1) ?? "")
      ? [pyprojectTask(call.program, folder, repository)]
      : [];
  const isShell = /^#!.*\b(ba|z)?sh\b/.test(text) || /\.(ba)?sh$/.test(call.path);
  return [
    {
      name: [call.program.replace(/\.\w+$/, ""), ...plainWords(call.args).slice(0, 1)].join(" "),
      script: isShell ? text : "",
      folder,
    },
  ];
}
