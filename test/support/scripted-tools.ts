// How each CLI names the three tools that a script uses.
import { dirname, resolve } from "node:path";
import { shellWord } from "../../src/system/process.ts";

export interface ToolCall {
  name: string;
  input: unknown;
}

/** Paths are relative to the agent's directory. */
export type ToolAction =
  | { shell: string }
  | { write: { path: string; content: string } }
  | { read: string }
  /** A call of one vendor's own tool. */
  | { tool: ToolCall };

interface Tools {
  shell: (command: string) => ToolCall;
  write: (path: string, content: string) => ToolCall;
  read: (path: string) => ToolCall;
  needsFullPaths?: true;
}

// Codex hands control back after this long even if the command is still running.
const codexShell = (cmd: string) => ({ name: "exec_command", input: { cmd, yield_time_ms: 30_000 } });

const TOOLS = {
  claude: {
    shell: (command) => ({ name: "Bash", input: { command } }),
    write: (file_path, content) => ({ name: "Write", input: { file_path, content } }),
    read: (file_path) => ({ name: "Read", input: { file_path } }),
    needsFullPaths: true,
  },
  codex: {
    shell: codexShell,
    write: (path, content) =>
      codexShell(`mkdir -p ${shellWord(dirname(path))} && printf %s ${shellWord(content)} > ${shellWord(path)}`),
    read: (path) => codexShell(`cat ${shellWord(path)}`),
  },
  copilot: {
    shell: (command) => ({ name: "bash", input: { command, description: "A scripted command" } }),
    write: (path, file_text) => ({ name: "create", input: { path, file_text } }),
    read: (path) => ({ name: "view", input: { path } }),
    needsFullPaths: true,
  },
  gemini: {
    shell: (command) => ({ name: "run_shell_command", input: { command } }),
    write: (file_path, content) => ({ name: "write_file", input: { file_path, content } }),
    read: (file_path) => ({ name: "read_file", input: { file_path } }),
  },
  opencode: {
    shell: (command) => ({ name: "bash", input: { command, description: "A scripted command" } }),
    write: (filePath, content) => ({ name: "write", input: { filePath, content } }),
    read: (filePath) => ({ name: "read", input: { filePath } }),
  },
} satisfies Record<string, Tools>;

/** `told` is all that the CLI has told the model, which names its directory. */
export function toolCall(cli: keyof typeof TOOLS, action: object, told: string): ToolCall | undefined {
  const tools: Tools = TOOLS[cli];
  const wanted = action as ToolAction;
  function place(path: string): string {
    if (!tools.needsFullPaths) return path;
    const cwd = /working directory: (.+)/i.exec(told)?.[1];
    if (!cwd) throw new Error("The request does not name the agent's directory.");
    return resolve(cwd, path);
  }
  if ("tool" in wanted) return wanted.tool;
  if ("shell" in wanted) return tools.shell(wanted.shell);
  if ("write" in wanted) return tools.write(place(wanted.write.path), wanted.write.content);
  return "read" in wanted ? tools.read(place(wanted.read)) : undefined;
}
