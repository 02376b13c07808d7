import { existsSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";
import { findProgram } from "./wrappers.ts";

type Variables = Record<string, string>;

/** npm looks for its machine-wide settings under the prefix, and they may name the registry. */
function npmSettings({ PATH }: Variables): Variables {
  const node = findProgram("node", PATH);
  const file = node && join(realpathSync(node), "../../etc/npmrc");
  return file && existsSync(file) ? { npm_config_globalconfig: file } : {};
}

/**
 * The variables that send what is installed "globally" to `prefix`, with programs in its `bin`. What is installed
 * already stays in reach, and downloads go to the usual caches.
 */
export function privateInstalls(prefix: string, env: Variables): Variables {
  const bin = join(prefix, "bin");
  const [goPath = ""] = (env.GOPATH ?? (env.HOME ? join(env.HOME, "go") : prefix)).split(delimiter);
  // A separator at the end makes RubyGems add its default folders.
  const gems = [env.GEM_HOME, env.GEM_PATH].filter(Boolean).join(delimiter);
  return {
    npm_config_prefix: prefix,
    ...npmSettings(env),
    BUN_INSTALL_BIN: bin,
    BUN_INSTALL_GLOBAL_DIR: join(prefix, "bun"),
    DENO_INSTALL_ROOT: prefix,
    // Makefiles call what they have installed as `$(go env GOPATH)/bin/NAME`.
    GOPATH: prefix,
    GOBIN: bin,
    GOMODCACHE: env.GOMODCACHE ?? join(goPath, "pkg/mod"),
    CARGO_INSTALL_ROOT: prefix,
    GEM_HOME: prefix,
    ...(gems && { GEM_PATH: gems + delimiter }),
    PIPX_HOME: join(prefix, "pipx"),
    PIPX_BIN_DIR: bin,
    UV_TOOL_DIR: join(prefix, "uv"),
    UV_TOOL_BIN_DIR: bin,
  };
}
