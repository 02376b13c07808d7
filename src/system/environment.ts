export type Environment = Record<string, string | undefined>;

function namesIn(text: string): string[] {
  return text.trim().split(/\s+/);
}

/** What any program needs to find its files, a proxy and certificates. */
const MACHINE_NAMES = namesIn(`
  PATH HOME USER LOGNAME SHELL TMPDIR TZ LANG LANGUAGE LC_ALL LC_CTYPE XDG_CACHE_HOME XDG_CONFIG_HOME XDG_DATA_HOME
  HTTP_PROXY HTTPS_PROXY NO_PROXY http_proxy https_proxy no_proxy
  SSL_CERT_FILE SSL_CERT_DIR NODE_EXTRA_CA_CERTS REQUESTS_CA_BUNDLE CURL_CA_BUNDLE GIT_SSL_CAINFO PIP_CERT`);

/** What toolchains, version managers and the `setup-*` actions export. A paragraph for each ecosystem. */
const TOOLCHAIN_NAMES = namesIn(`
  CC CXX CFLAGS CXXFLAGS CPPFLAGS LDFLAGS CPATH LIBRARY_PATH LD_LIBRARY_PATH PKG_CONFIG_PATH CMAKE_PREFIX_PATH SDKROOT
  RUNNER_TOOL_CACHE AGENT_TOOLSDIRECTORY ASDF_DIR ASDF_DATA_DIR MISE_DATA_DIR DOCKER_HOST DOCKER_CONTEXT
  CHROME_BIN CHROMEWEBDRIVER GECKOWEBDRIVER PLAYWRIGHT_BROWSERS_PATH CYPRESS_CACHE_FOLDER PUPPETEER_CACHE_DIR

  PNPM_HOME COREPACK_HOME NVM_DIR VOLTA_HOME FNM_DIR BUN_INSTALL DENO_DIR YARN_CACHE_FOLDER
  npm_config_cache npm_config_userconfig npm_config_registry NPM_CONFIG_CACHE NPM_CONFIG_USERCONFIG NPM_CONFIG_REGISTRY

  VIRTUAL_ENV PYENV_ROOT PYENV_VERSION CONDA CONDA_PREFIX CONDA_DEFAULT_ENV CONDA_EXE POETRY_HOME POETRY_CACHE_DIR
  pythonLocation Python_ROOT_DIR Python2_ROOT_DIR Python3_ROOT_DIR PIPX_HOME PIPX_BIN_DIR
  PIP_CACHE_DIR PIP_CONFIG_FILE PIP_INDEX_URL PIP_EXTRA_INDEX_URL PIP_FIND_LINKS PIP_NO_INDEX PIP_TRUSTED_HOST
  UV_CACHE_DIR UV_PYTHON UV_PYTHON_INSTALL_DIR UV_TOOL_DIR UV_TOOL_BIN_DIR UV_DEFAULT_INDEX UV_INDEX_URL UV_NATIVE_TLS

  GOROOT GOPATH GOBIN GOCACHE GOMODCACHE GOTOOLCHAIN GOFLAGS GOEXPERIMENT GOPROXY GOPRIVATE GONOPROXY GONOSUMDB GOSUMDB
  CGO_ENABLED CGO_CFLAGS CGO_LDFLAGS

  CARGO_HOME CARGO_INCREMENTAL CARGO_HTTP_CAINFO RUSTUP_HOME RUSTUP_TOOLCHAIN RUSTFLAGS RUSTDOCFLAGS RUSTC_WRAPPER

  JAVA_HOME GRAALVM_HOME GRADLE_HOME GRADLE_USER_HOME M2_HOME MAVEN_HOME ANT_HOME SDKMAN_DIR
  ANDROID_HOME ANDROID_SDK_ROOT ANDROID_NDK_HOME ANDROID_NDK_ROOT

  GEM_HOME GEM_PATH RBENV_ROOT RBENV_VERSION BUNDLE_PATH BUNDLE_WITH BUNDLE_WITHOUT BUNDLE_FROZEN

  PHPRC PHP_INI_SCAN_DIR XDEBUG_MODE COMPOSER_HOME COMPOSER_CACHE_DIR COMPOSER_ALLOW_SUPERUSER COMPOSER_NO_INTERACTION
  COMPOSER_PROCESS_TIMEOUT COMPOSER_NO_AUDIT COMPOSER_ROOT_VERSION

  DOTNET_ROOT DOTNET_INSTALL_DIR DOTNET_CLI_HOME DOTNET_NOLOGO DOTNET_CLI_TELEMETRY_OPTOUT DOTNET_MULTILEVEL_LOOKUP
  DOTNET_SKIP_FIRST_TIME_EXPERIENCE DOTNET_ROLL_FORWARD DOTNET_SYSTEM_GLOBALIZATION_INVARIANT NUGET_PACKAGES`);

/** One for each installed version, such as JAVA_HOME_21_X64. */
const VERSIONED_HOME = /^(JAVA_HOME|GOROOT|DOTNET_ROOT)(_\d+)*_(X64|X86|ARM64|AARCH64)$/;

/** A registry's address may hold a login. Such a value is passed on only when the config names it. */
const HOLDS_LOGIN = /:\/\/[^/\s]*@/;

/** Never passed on, even when the config names them. */
const RUNNER_CREDENTIAL = /^(GITHUB_TOKEN|GH_TOKEN|ACTIONS_|INPUT_)/i;

/** Those of the named variables that are set and may be passed on. */
export function namedVariables(source: Environment, names: string[]): Record<string, string> {
  const named: Record<string, string> = {};
  for (const name of names) {
    const value = source[name];
    if (value !== undefined && !RUNNER_CREDENTIAL.test(name)) named[name] = value;
  }
  return named;
}

/** The allow-listed environment for code that we do not trust: agents and the repository's commands. */
export function allowedEnvironment(source: Environment, extraNames: string[] = []): Record<string, string> {
  const versioned = Object.keys(source).filter((name) => VERSIONED_HOME.test(name));
  const toolchains = [...TOOLCHAIN_NAMES, ...versioned].filter((name) => !HOLDS_LOGIN.test(source[name] ?? ""));
  return { CI: "true", ...namedVariables(source, [...MACHINE_NAMES, ...toolchains, ...extraNames]) };
}

/** Whether commands get a variable of this name without the config asking for it. */
export function isAlwaysPassed(name: string): boolean {
  return name in allowedEnvironment({ [name]: "" });
}
