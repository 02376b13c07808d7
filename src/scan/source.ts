import { isCode, type Role } from "./roles.ts";
import { type Passage, passagesOf } from "./text/passages.ts";
import { frontMatterOf, type Setting, settingsOf } from "./text/settings.ts";

/** A file, read in each of the ways that rules need. */
export interface Source {
  path: string;
  role: Role;
  /** With Unix line ends, and otherwise as it was written. */
  text: string;
  passages: Passage[];
  settings: Setting[];
  isMalformed: boolean;
}

/** A list of what an agent may not do names dangerous things in order to stop them. */
const REFUSED = /(^|\.)(deny|ask|denylist|disallowed-?tools|excludeTools|deniedCommands|blocked\w*)(\.|$)/i;

function valuePassages({ path, value, line }: Setting): Passage[] {
  // Permission patterns are judged as permissions, not as commands.
  if (REFUSED.test(path) || path.endsWith("permissions.allow")) return [];
  return passagesOf(value, false).map((passage) => ({ ...passage, line, text: passage.text.replaceAll("\n", " ") }));
}

export function sourceOf(path: string, written: string, role: Role): Source {
  const text = written.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  if (role !== "settings") {
    const passages = passagesOf(text, isCode(role));
    return { path, role, text, passages, settings: frontMatterOf(text), isMalformed: false };
  }
  const settings = settingsOf(path, text);
  // An agent that opens the file also reads the comments, which parsing drops.
  const comments = text.replace(/^(?![ \t]*(#|\/\/|\/?\*)).*/gm, "");
  const passages = settings
    ? [...settings.flatMap(valuePassages), ...passagesOf(comments, false)]
    : passagesOf(text, true);
  return { path, role, text, passages, settings: settings ?? [], isMalformed: settings === null };
}
