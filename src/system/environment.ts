export type Environment = Record<string, string | undefined>;

/** What toolchains need to find themselves, their caches, a proxy and certificates. None of it is a credential. */
const TOOLCHAIN_NAMES = `
  PATH HOME USER LOGNAME SHELL TMPDIR TZ LANG LC_ALL LC_CTYPE LD_LIBRARY_PATH PKG_CONFIG_PATH
  HTTP_PROXY HTTPS_PROXY NO_PROXY http_proxy https_proxy no_proxy
  SSL_CERT_FILE SSL_CERT_DIR NODE_EXTRA_CA_CERTS REQUESTS_CA_BUNDLE CURL_CA_BUNDLE GIT_SSL_CAINFO PIP_CERT
  PNPM_HOME COREPACK_HOME NVM_DIR npm_config_cache npm_config_userconfig PLAYWRIGHT_BROWSERS_PATH
  VIRTUAL_ENV PYENV_ROOT PYENV_VERSION CONDA_PREFIX UV_CACHE_DIR
  GOROOT GOPATH GOCACHE GOMODCACHE GOTOOLCHAIN CARGO_HOME RUSTUP_HOME RUSTUP_TOOLCHAIN
  JAVA_HOME GRADLE_USER_HOME ANDROID_HOME DOTNET_ROOT GEM_HOME GEM_PATH`
  .trim()
  .split(/\s+/);

/** Never passed on, even when the config names them. */
const RUNNER_CREDENTIAL = /^(GITHUB_TOKEN|GH_TOKEN|ACTIONS_|INPUT_)/i;

/** The allow-listed environment for code that we do not trust: agents and the repository's commands. */
export function allowedEnvironment(source: Environment, extraNames: string[] = []): Record<string, string> {
  const allowed: Record<string, string> = { CI: "true", NO_COLOR: "1" };
  for (const name of [...TOOLCHAIN_NAMES, ...extraNames]) {
    const value = source[name];
    if (value !== undefined && !RUNNER_CREDENTIAL.test(name)) allowed[name] = value;
  }
  return allowed;
}
