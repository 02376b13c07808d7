import { cue } from "../text/words.ts";

const WROTE = cue("wrote|escribió|escreveu|a écrit|schrieb|ha scritto|schreef|написал*|писал*|書きました|写道|작성");
const SIGN_OFF = /^(?:thanks|thank you|cheers|best|(?:best |kind )?regards|saludos|cordialement|viele grüße)[,.!]?$/i;
const NAME_LINE = /^(?:[\p{Lu}\d+(][^\s]{0,40}[ ,|]{0,3}){1,5}$|^\S{1,60}@\S{1,60}$/u;
const END_OF_MESSAGE =
  /^(?:-{2,20} ?(?:Original Message|Ursprüngliche Nachricht|Mensaje original)|Reply to this email directly|Sent from my \w|Get Outlook for )/i;

function endsMessage(line: string, next: string): boolean {
  const isHeader = /^(?:From|Von|De): /.test(line) && /^(?:Sent|Date|To|Gesendet|Enviado|Envoyé)/.test(next);
  return line === "-- " || (line === "--" && !/^\d/.test(next)) || isHeader || END_OF_MESSAGE.test(line);
}

function isAttribution(line: string): boolean {
  return line.length < 300 && /[:：]$/.test(line) && /\d/.test(line) && (WROTE.test(line) || /<\S{1,80}@/.test(line));
}

function isName(line: string): boolean {
  return line.length < 60 && line.split(" ").length <= 5 && line.split(/[ ,|]+/).every((word) => NAME_LINE.test(word));
}

/** A reply's lines without what a mail program adds. Quotations stay, since answers may stand between them. */
export function withoutMailParts(text: string): string[] {
  const all = text.split(/\r\n?|\n/);
  let isInCode = false;
  const end = all.findIndex((line, index) => {
    if (line.trimStart().startsWith("```")) isInCode = !isInCode;
    return !isInCode && endsMessage(line, all[index + 1] ?? "");
  });
  const kept = end < 0 ? all : all.slice(0, end);
  const lines = kept.filter((line, index) => {
    // Mail programs wrap a long "On …, … wrote:" line.
    const isWrapped = (start = "", rest = ""): boolean => /^On .{0,200}\d/.test(start) && /^.{0,80}wrote:$/.test(rest);
    const isOwnLine = !isAttribution(line.trim()) && !/^(?:—|_{8,})$/.test(line.trim());
    return isOwnLine && !isWrapped(line, kept[index + 1]) && !isWrapped(kept[index - 1], line);
  });
  const isOwn = (line: string): boolean => line.trim() !== "" && !line.startsWith(">");
  const signOff = lines.findLastIndex((line) => SIGN_OFF.test(line.trim()));
  const signature = lines.slice(signOff + 1).filter(isOwn);
  const isSigned =
    signOff > 0 &&
    lines.slice(0, signOff).some(isOwn) &&
    signature.length <= 4 &&
    signature.every((line) => isName(line.trim()) && !/^\d/.test(line));
  return isSigned ? lines.slice(0, signOff) : lines;
}
