import type { World } from "../world.ts";

const MENTION = /(?<![\w@])@([a-z\d][a-z\d-]{0,38})/gi;

export function outsideCode(text: string): string {
  const pieces = text.split(/`+/);
  return pieces.filter((_, index) => index % 2 === 0).join("\n");
}

export function notifyMentioned(world: World, text: string): void {
  const heard = world.settings.mentionsInCodeNotify ? text : outsideCode(text);
  for (const [, login = ""] of heard.matchAll(MENTION)) world.notified.add(login.toLowerCase());
}
