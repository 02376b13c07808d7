import { KEY_NAMES } from "../../agents/keys.ts";
import { obstacleIn, WORKSPACE } from "../ci/values.ts";

export type Variables = Record<string, string>;

/** They change only how output looks, or they undo the private environment that commands get. */
const UNWANTED =
  /^(UV_PYTHON\w*|PIP_NO_PYTHON_VERSION_WARNING|TERM|COLUMNS|\w*COLOU?RS?|CLICOLOR\w*|\w*_OUTPUT_FORMAT|PIP_DISABLE_PIP_VERSION_CHECK|UV_SYSTEM_PYTHON|VIRTUAL_ENV|GOPATH|RUSTC_WRAPPER|SCCACHE\w*|\w*_CACHE_DIR)$/;

/** Set for a whole job, these would reach the Action itself, change every install, or stand in for the model's key. */
const ONLY_FOR_ONE_COMMAND =
  /^(CI|PATH|HOME|BUNDLE_\w+|TOX\w+|NOX\w+|NODE_\w+|LD_\w+|\w+_PROXY|(GITHUB|GH|ACTIONS|INPUT|RUNNER|BRIEFWRIGHT|ANTHROPIC|OPENAI|CLAUDE)_\w+)$/i;

/** Parts CI's variables into those that can be copied and the rest, each with the reason. */
export function sortVariables(env: Variables): { plain: Variables; withheld: Variables } {
  const [plain, withheld]: [Variables, Variables] = [{}, {}];
  for (const [name, value] of Object.entries(env)) {
    const reason = obstacleIn(value, name);
    if (reason) withheld[name] = reason;
    else if (
      value !== "" &&
      /^[a-z_]\w*$/i.test(name) &&
      !UNWANTED.test(name) &&
      !(name === "CI" && /^(true|1)$/.test(value))
    )
      plain[name] = value;
  }
  return { plain, withheld };
}

/** Those that the jobs can set once for all commands, and so for the agent too. */
export function shareable(env: Variables): Variables {
  const entries = Object.entries(env).filter(
    ([name, value]) => !ONLY_FOR_ONE_COMMAND.test(name) && !KEY_NAMES.includes(name) && !value.includes(WORKSPACE),
  );
  return Object.fromEntries(entries);
}

/** Why a command cannot do without a variable that it will not have. */
export function missingVariable(text: string, withheld: Variables): string | undefined {
  const names = [...text.matchAll(/\$\{?(\w+)/g)].map(([, name = ""]) => name);
  const name = names.find((each) => Object.hasOwn(withheld, each) || /^(GITHUB|RUNNER)_/.test(each));
  return name && `it reads ${name}${withheld[name] ? `, and ${withheld[name]}` : ", which only that workflow has"}`;
}
