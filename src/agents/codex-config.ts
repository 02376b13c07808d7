import { AGENTS } from "../catalog/agents.ts";
import { type AgentRequest, mayWrite } from "./agent.ts";

/** JSON's strings and lists of strings are valid TOML. */
const toml = JSON.stringify;

export interface CodexSettings {
  model: string;
  baseUrl: string;
  /** Directories outside the work tree that a task's commands may write. */
  caches: string[];
}

export function codexConfig(request: AgentRequest<unknown>, { model, baseUrl, caches }: CodexSettings): string {
  return `model = ${toml(model)}
model_provider = "briefwright"
sandbox_mode = "${mayWrite(request.job) ? "workspace-write" : "read-only"}"
approval_policy = "never"
web_search = "${request.web ? "live" : "disabled"}"
check_for_update_on_startup = false
# A login shell would replace the PATH that the workflow's setup steps built.
allow_login_shell = false

# The built-in provider tries a WebSocket first, which costs seconds on a server that has none.
[model_providers.briefwright]
name = "briefwright"
base_url = ${toml(baseUrl)}
env_key = "CODEX_API_KEY"
wire_api = "responses"
supports_standalone_web_search = true
request_max_retries = 2
stream_max_retries = 3

[shell_environment_policy]
inherit = "all"
ignore_default_excludes = true
exclude = ${toml(AGENTS.codex.keys)}

[sandbox_workspace_write]
# Without this a test cannot even listen on loopback.
network_access = true
writable_roots = ${toml(caches)}

# A sub-agent could pick another model, whose tokens would be priced wrongly.
[agents]
enabled = false

[analytics]
enabled = false

[feedback]
enabled = false

[otel]
metrics_exporter = "none"

[features]
plugins = false
remote_plugin = false
apps = false
daemon_auto_start = false
daemon_updates = false
unbounded_connection_retries = false
# A snapshot of the shell would hold the key.
shell_snapshot = false
`;
}
