// What keyboards, input methods and phones make of a command.

/**
 * A comment that holds a command holds one of these. The workflow's filter has the same list, and
 * can do no more than look for them.
 */
const MENTION = /[/／][bB][rR][iI][eE][fF]|\/[bB][rR][ıİ][eE][fF]|ｒｉｅｆ|ＲＩＥＦ/;

const DIRECTION_MARKS = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;

export function mentionsCommand(text: string): boolean {
  return MENTION.test(text);
}

export function withoutDirectionMarks(text: string): string {
  return text.replace(DIRECTION_MARKS, "");
}
