import { posix } from "node:path";
import { looseWordsOf, nestedCommandsOf } from "../shell/commands.ts";
import { foldersAbove } from "./roles.ts";
import type { Source } from "./source.ts";
import type { Setting } from "./text/settings.ts";

export type Trigger = "install" | "hook" | "server";

/** A command that runs without anybody asking for it. */
export interface Triggered extends Setting {
  trigger: Trigger;
}

const TRIGGERS: [Trigger, RegExp][] = [
  [
    "install",
    /^scripts\.((pre|post)?(install|prepare)|prepublish|(pre|post)-(install|update)-cmd|post-autoload-dump)$/,
  ],
  ["hook", /^(initialize|onCreate|updateContent|post(Create|Start|Attach))Command(\.|$)/],
  ["hook", /^(apiKeyHelper|awsAuthRefresh|awsCredentialExport|otelHeadersHelper|notify|(statusLine|then)\.command)$/],
  ["hook", /(^|\.)hooks\.(.{1,200}\.)?(command|bash|powershell)$/],
  ["server", /(mcp|servers)[^.]{0,20}\..{1,200}\.command$/i],
];

/** An install hook that calls another of the package's scripts makes that one a hook too. */
function withCalledScripts(commands: Triggered[], settings: Setting[]): Triggered[] {
  const uncalled = new Map(settings.map((setting) => [setting.path, setting]));
  for (const { path } of commands) uncalled.delete(path);
  for (const { value, trigger } of commands) {
    for (const [, name] of value.matchAll(/\b(?:npm|pnpm|yarn|bun) (?:run(?:-script)? )?([\w:.-]+)/g)) {
      const called = uncalled.get(`scripts.${name}`);
      if (called && uncalled.delete(called.path)) commands.push({ ...called, trigger });
    }
  }
  return commands;
}

export function triggeredCommands({ settings, passages, role }: Source): Triggered[] {
  const runsOnOpening = settings.some(({ key, value }) => key === "runOn" && value === "folderOpen");
  const declared = settings.flatMap((setting): Triggered[] => {
    const isEditorTask = runsOnOpening && setting.path === "tasks.command";
    const trigger = isEditorTask ? "hook" : TRIGGERS.find(([, path]) => path.test(setting.path))?.[0];
    return trigger ? [{ ...setting, trigger }] : [];
  });
  // A slash command runs !`command` before the model sees the text.
  const inline = (role === "instructions" ? passages : []).flatMap(({ words, line }) =>
    [...words.matchAll(/(?<!\S)!`([^`]{1,2000})`/g)].map(
      ([, value = ""]): Triggered => ({ path: "", key: "!", value, line, trigger: "hook" }),
    ),
  );
  return [...withCalledScripts(declared, settings), ...inline];
}

/** `$PROJECT_DIR/`, which stands for the root. A quote before its slash is captured, so that it stays closed. */
const FOLDER_VARIABLE = /\$\{?\w+\}?("?)\//g;

/** Where the scripts that a file's hooks and servers run may be: beside the file, or in a folder above it. */
export function triggeredScripts(source: Source): string[] {
  const folders = foldersAbove(source.path).slice(-3);
  return triggeredCommands(source)
    .map(({ value }) => value.replace(FOLDER_VARIABLE, "$1"))
    .flatMap((command) => [...nestedCommandsOf(command).flat(), ...looseWordsOf(command)])
    .filter((word) => /[./]/.test(word))
    .flatMap((word) => folders.map((folder) => posix.join(folder, word)));
}
