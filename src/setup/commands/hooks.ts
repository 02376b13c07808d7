import { tableOf } from "../../text/toml.ts";
import { yamlTable } from "../ci/steps.ts";
import { type Repository, readIn } from "../repository.ts";
import { shellQuoted } from "./command.ts";

const PYTHON = "'*.py'";

/** The hooks that have a command of their own which only reports: its package, the command, and the files it is given. */
const HOOKS: Record<string, [name: string, command: string, files: string]> = {
  ruff: ["ruff", "ruff check --force-exclude", PYTHON],
  "ruff-check": ["ruff", "ruff check --force-exclude", PYTHON],
  "ruff-format": ["ruff", "ruff format --check --force-exclude", PYTHON],
  black: ["black", "black --check", PYTHON],
  isort: ["isort", "isort --check --filter-files", PYTHON],
  flake8: ["flake8", "flake8", PYTHON],
  bandit: ["bandit", "bandit", PYTHON],
};

const texts = (list: unknown): string[] => (Array.isArray(list) ? list.map(String) : []);

/** A hook's `files` or `exclude` as a filter. Python's verbose patterns are written on one line. */
function filter(flags: string, pattern: unknown): string[] {
  if (typeof pattern !== "string" || pattern === "") return [];
  const compact = pattern.includes("(?x)") ? pattern.replace(/\(\?x\)|#.*|\s/g, "") : pattern.trim();
  return [`grep ${flags} ${shellQuoted(compact.replaceAll("(?:", "(").replaceAll("\\d", "[0-9]"))}`];
}

/**
 * pre-commit's hooks rewrite files, so it is no check. This gives the commands that judge as its hooks do, in their
 * versions and on their files, and the names of the hooks that have none.
 */
export function hookCommands(repository: Repository): { commands: string[]; leftOut: string[] } {
  const text = readIn(repository, ".", ".pre-commit-config.yaml", ".pre-commit-config.yml");
  const config = yamlTable(text);
  const [installs, checks, leftOut] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const { rev, hooks, repo } of [config.repos ?? []].flat().map(tableOf)) {
    const frozen =
      typeof rev === "string" ? text.split(rev)[1]?.match(/^["']? *# *(?:frozen: *)?(\S+)/)?.[1] : undefined;
    const version = [rev, frozen].map((each) => /^v?(\d+(\.\w+)+)$/.exec(String(each))?.[1]).find(Boolean);
    for (const hook of [hooks ?? []].flat().map(tableOf)) {
      const id = String(hook.id);
      const [name, command, files] = (Object.hasOwn(HOOKS, id) && repo !== "local" && HOOKS[id]) || [];
      if (
        repo === "local" &&
        hook.pass_filenames === false &&
        typeof hook.entry === "string" &&
        /^(system|script|unsupported)/.test(String(hook.language))
      ) {
        checks.add([hook.entry, ...texts(hook.args).map(shellQuoted)].join(" "));
        continue;
      }
      if (!name || texts(hook.stages).join() === "manual") {
        leftOut.add(id);
        continue;
      }
      const packages = [version ? `${name}==${version}` : name, ...texts(hook.additional_dependencies)];
      installs.add(`python -m pip install ${packages.map(shellQuoted).join(" ")}`);
      const args = texts(hook.args).filter((arg) => !/fix|^check$|^--(check|diff)$/.test(arg));
      const filters = [config, hook].flatMap((each) => [...filter("-E", each.files), ...filter("-Ev", each.exclude)]);
      const run = [command, ...args.map(shellQuoted)].join(" ");
      // Left to itself, ruff finds the same files.
      const isPlain = filters.length === 0 && name === "ruff";
      checks.add(
        isPlain
          ? run.replace(" --force-exclude", "")
          : [`git ls-files ${files}`, ...filters, `tr '\\n' '\\0'`, `xargs -0 ${run}`].join(" | "),
      );
    }
  }
  return { commands: [...installs, ...checks], leftOut: [...leftOut] };
}
