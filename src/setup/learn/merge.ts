import { type Command, standalone } from "../commands/command.ts";
import { installerOf, MANAGERS } from "../commands/managers.ts";
import { purposeOf } from "../commands/purpose.ts";
import type { CHECK_KINDS } from "../commands/tools.ts";
import type { Repository } from "../repository.ts";
import { programsOf } from "./languages.ts";
import type { Variables } from "./variables.ts";

/** Installs of everything that a manifest declares. A second one in the same folder would only repeat or undo the first. */
const WHOLE_INSTALL =
  /^(?:(npm|pnpm|yarn|bun|nci)(?: ci| i| install)?|(composer) (?:install|update))(?: --?(?!g\b|global)\S+)*$/;

function wholeInstallOf({ text, folder }: Command): string | undefined {
  const [, node, php] = WHOLE_INSTALL.exec(text) ?? [];
  return (node ?? php) && `${node ? "node" : "php"} ${folder}`;
}

export function plainCommand(text: string, folder: string, repository: Repository): Command {
  return { ...purposeOf(text, folder, repository), text, folder, env: {}, preamble: [] };
}

/** The setups of several jobs as one: each in turn, without what an earlier one has done. */
export function mergeSetups(setups: Command[][]): Command[] {
  return setups.reduce((merged, setup) => {
    const addsPackages = setup.some(({ text }) => text.includes("--no-update"));
    const isDone = (command: Command): boolean =>
      !(addsPackages && wholeInstallOf(command)) &&
      merged.some((done) => {
        const picksGroups = Object.keys({ ...command.env, ...done.env }).some((name) => name.startsWith("BUNDLE_"));
        const isSame = picksGroups
          ? standalone(done) === standalone(command)
          : done.text === command.text && done.folder === command.folder;
        return isSame || (wholeInstallOf(done) ?? "none") === wholeInstallOf(command);
      });
    const hasSync = merged.some(({ text }) => text.startsWith("uv sync"));
    const isRedone = (command: Command, next?: Command): boolean =>
      next !== undefined &&
      (standalone(command) === standalone(next) || (wholeInstallOf(command) ?? "none") === wholeInstallOf(next));
    // An earlier job's checks were made for the release of tox or nox that it has installed.
    const replacesRunner = ({ text }: Command): boolean => {
      const [, name] = /pip install(?: -\S+)* ["']?(tox|nox)[<=~]\S*$/.exec(text) ?? [];
      return name !== undefined && merged.some((done) => done.text.includes(` ${name}`));
    };
    const added = setup.filter(
      (command, at) => !isDone(command) && !replacesRunner(command) && !isRedone(command, setup[at + 1]),
    );
    return [
      ...merged,
      ...added.map((command) =>
        hasSync ? { ...command, text: command.text.replace(/^uv sync\b(?!.*--inexact)/, "$& --inexact") } : command,
      ),
    ];
  }, []);
}

/** Puts first the installers of the package managers that commands use and that nothing installs. */
export function withManagers(setup: Command[], checks: Command[], machine: string, repository: Repository): Command[] {
  const all = [...setup, ...checks];
  // A task runner that another tool starts is that tool's to provide.
  const direct = all.map((command) => ({
    ...command,
    acts: command.acts.filter(
      ({ launchers, through }) =>
        through.every((name) => !/^(tox|nox)$/.test(name)) && !launchers.some((name) => /^(uvx|\w+ run)$/.test(name)),
    ),
  }));
  const launchers = all.flatMap(({ acts }) =>
    acts.flatMap((act) =>
      act.through.some((name) => /^(tox|nox)$/.test(name)) ? [] : (act.launchers[0]?.split(" ")[0] ?? []),
    ),
  );
  const used = [...programsOf(direct), ...launchers].map((name) =>
    name.replace(/^(uv|bun)x$/, "$1").replace("pnpx", "pnpm"),
  );
  const installs = all.flatMap(({ acts }) => acts.filter(({ role }) => role === "install"));
  const declared = installs.flatMap(({ args, folder }) =>
    args.map((arg) =>
      arg.endsWith(".txt") ? (repository.read(folder === "." ? arg : `${folder}/${arg}`) ?? "") : arg,
    ),
  );
  const isInstalled = (name: string): boolean =>
    new RegExp(`(^|[\\s"'/])${name}\\b(?!\\.|-(?!uv|gh))`, "m").test([...declared, machine].join("\n"));
  const lacking = MANAGERS.filter(
    (name) =>
      used.includes(name) && !isInstalled(name) && !setup.some(({ text }) => text === installerOf(name, repository)),
  );
  // One job may install the manager that an earlier part of the setup already needs.
  const isInstaller = ({ text }: Command): boolean =>
    MANAGERS.some((name) =>
      new RegExp(`^(python -m pip install|pipx install|npm install --global) ${name}([=@]\\S+)?$`).test(text),
    );
  const added = lacking.map((name) => plainCommand(installerOf(name, repository), ".", repository));
  return [...added, ...setup.filter(isInstaller), ...setup.filter((command) => !isInstaller(command))];
}

/** Checks share one copy, so those that only read come before those that may leave built files for them to find. */
const ORDER_OF_CHECKS: (typeof CHECK_KINDS)[number][] = ["format", "lint", "security", "types", "build", "tests"];

/** Names checks by their kind, and a further one of a kind also by its script or tool. */
export function namedChecks(checks: Command[], given: Variables): Record<string, string> {
  const named: Record<string, string> = {};
  for (const kind of ORDER_OF_CHECKS)
    for (const check of checks.filter(({ role }) => role === kind)) {
      const tool = check.acts.find(({ role }) => role === kind)?.program;
      const script = /^(?:npm|pnpm|yarn|bun|nr|make|composer)(?: run)? (?:\w+:)?([\w:-]+)$/.exec(check.text)?.[1];
      const details = [check.folder === "." ? undefined : check.folder, script, tool].flatMap(
        (word) =>
          word
            ?.match(/[a-z\d]+/gi)
            ?.filter((part) => !kind.startsWith(part))
            .slice(-2)
            .join("-") || [],
      );
      const names = [kind, ...details.map((word) => `${kind}-${word}`), ...checks.map((_, at) => `${kind}-${at + 2}`)];
      const text = standalone(check, given);
      if (!Object.values(named).includes(text)) named[names.find((name) => !(name in named)) ?? kind] = text;
    }
  return named;
}
