import { folderOf } from "../importers/names.ts";

/**
 * How a file reaches an agent. A `document` is prose that an agent may come across but is not told to obey.
 * A `script` runs when an agent chooses to run it; a `hook` runs without anybody asking.
 */
export type Role = "instructions" | "document" | "settings" | "script" | "hook";

const AGENT_FOLDER =
  /(^|\/)(\.(claude|claude-plugin|codex|cursor|gemini|windsurf|continue|roo|clinerules|kiro|opencode|agents?|amazonq|junie|briefs|planning|specify|specflow|specifico|ultraplan|jibuff|quaestor)|\.github\/(instructions|prompts|agents|chatmodes|skills|hooks|briefwright)|openspec)\//i;
const PROSE_FOLDER = /(^|\/)(skills|commands|agents|prompts|rules|specs|plans)\//i;
const INSTRUCTION_NAME =
  /(^|\/)((agents?|claude|gemini|qwen|warp|skill|conventions|copilot-instructions)(\.\w+)?\.md|\.\w+rules|\.goosehints|llms\.txt|([^/]{0,80}[-_.])?(plan|tasks|spec|brief|todo|prompt|instructions)\.md|[^/]{1,200}\.mdc)$/i;
const SETTINGS_NAME =
  /(^|\/)(([^/]{0,40}[._-])?mcp([._-][^/]{0,40})?\.(jsonc?|ya?ml|toml)|(package|composer|hooks|plugin|opencode|\.claude|claude_desktop_config|gemini-extension|\.?devcontainer|tasks|settings(\.local)?)\.jsonc?|briefwright\.ya?ml|\.aider\.conf\.yml)$/i;
const HOOK_PATH =
  /(^|\/)(\.husky\/[\w-]+|\.githooks\/[^/]+|hooks\/[^/]+\.(sh|bash|py|ps1)|\.\w+\/hooks\/[^/]+|(pre|post)-?install\.\w+|setup\.py|\.envrc)$/i;
const SET_UP_SCRIPT = /(^|\/)(install|setup)\.(sh|bash|ps1)$/i;

const MANUAL =
  /(^|\/)(docs?|documentation|blog|wiki|website|\.github)\/|(^|\/)(readme|changelog|changes|history|contributing|install\w*|security|licen[cs]e|development)[^/]*$|\.(txt|rst)$/i;
/** Whole copies of the project, which an agent keeps in its own folder. */
const WORK_TREE = /^.*\.claude\/worktrees\//;

const PROSE = /\.(md|mdx|mdc|markdown|txt|rst|prompt)$/i;
const DATA = /\.(jsonc?|ya?ml|toml|hook)$/i;
const CODE = /\.(sh|bash|zsh|fish|ps1|bat|cmd|py|rb|pl|php|[cm]?[jt]s)$/i;
const ASSET =
  /\.(png|jpe?g|gif|webp|ico|pdf|ttf|otf|woff2?|mp[34]|wav|docx|xlsx|pptx|xsd|lock)$|-lock\.\w+$|\.DS_Store$/i;

export function isCode(role: Role): boolean {
  return role === "script" || role === "hook";
}

/** The role of a file that is known to steer an agent. */
export function roleOfAgentFile(path: string): Role {
  if (DATA.test(path)) return "settings";
  if (PROSE.test(path)) return "instructions";
  if (HOOK_PATH.test(path)) return "hook";
  return CODE.test(path) ? "script" : "instructions";
}

/** The folders that hold a file, from the root, which is the empty path. */
export function foldersAbove(path: string): string[] {
  return path.split("/").map((_, depth, parts) => parts.slice(0, depth).join("/"));
}

/** Tells each of a tree's files by its path; null for one that steers nothing, such as the product's own code. */
export function roleFinder(paths: string[]): (path: string) => Role | null {
  const skillFolders = new Set(paths.filter((path) => /(^|\/)skill\.md$/i.test(path)).map(folderOf));
  return (path) => {
    if (ASSET.test(path)) return null;
    const isNamed = [AGENT_FOLDER, INSTRUCTION_NAME, SETTINGS_NAME, HOOK_PATH, SET_UP_SCRIPT].some((name) =>
      name.test(path.replace(WORK_TREE, "")),
    );
    if (isNamed || foldersAbove(path).some((folder) => skillFolders.has(folder))) return roleOfAgentFile(path);
    if (!PROSE.test(path)) return null;
    // Any Markdown file can be imported as a plan, so only manuals are judged more mildly.
    return MANUAL.test(path) && !PROSE_FOLDER.test(path) ? "document" : "instructions";
  };
}
