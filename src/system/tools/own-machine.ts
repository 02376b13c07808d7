import { join } from "node:path";
import { shellWord } from "../process.ts";
import { guardMachine } from "./guards.ts";
import { privateHome } from "./home.ts";
import { privateMaven } from "./maven.ts";
import { wrap } from "./wrappers.ts";

// This is no sandbox. A command that writes to a path outside the copy by its own name, or that starts a guarded
// program by its full path, is not stopped.

type Variables = Record<string, string>;

interface Places {
  folder: string;
  wrappers: string;
  /** Where programs that are installed "globally" go. */
  bin: string;
}

/** What a person's own machine needs beyond private installs, since it is not discarded afterwards. */
export async function spareMachine(
  { folder, wrappers, bin }: Places,
  needs: { copy: string; paths: string[]; commands: string; env: Variables },
): Promise<{ variables: Variables; programs: string[] }> {
  const { commands, env } = needs;
  await guardMachine(wrappers, env.PATH);
  // Corepack writes its shims beside Node, and has no variable for another place.
  const elsewhere = `case $1 in enable | disable) set -- "$@" --install-directory ${shellWord(bin)} ;; esac`;
  await wrap(wrappers, "corepack", env.PATH, elsewhere);
  const { variables, programs } = await privateHome(folder, env);
  return {
    programs,
    variables: {
      ...variables,
      ...(await privateMaven(join(folder, "maven"), needs)),
      // For an interpreter that is named by its path, or that `conda activate` has put first.
      PIP_REQUIRE_VIRTUALENV: "true",
      RUSTUP_AUTO_INSTALL: "0",
      // Volta would take a global install out of npm's hands, and keep it.
      ...(env.VOLTA_HOME && { VOLTA_UNSAFE_GLOBAL: "1" }),
      // Yarn 1 ignores root's HOME. Later releases have no `global`, and keep their cache in this folder.
      ...(/\byarn global\b/.test(commands) && { YARN_GLOBAL_FOLDER: join(folder, "yarn") }),
    },
  };
}
