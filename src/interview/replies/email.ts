import { fencesByLine, isQuoteLine } from "../../text/markdown/forgiving.ts";
import { cue } from "../text/words.ts";

const WROTE = cue("wrote|escribió|escreveu|a écrit|schrieb|ha scritto|schreef|написал*|писал*|書きました|写道|작성");
const SIGN_OFF =
  /^(?:(?:many )?thanks|thank you|cheers|best|sincerely|(?:\p{L}+ ){0,2}(?:regards|wishes|grü(?:ß|ss)en?|gruß|saludos?|saluti|cordialement|groet(?:en)?)|atentamente|atenciosamente|mfg|с уважением|よろしくお願いいたします)[,.!。]?$/iu;
/** A name, a firm, a number or an address: up to seven words, of which none starts in lower case. */
const NAME_LINE = /^(?!\d)(?:[\p{Lu}\d+(]\S{0,40}(?: [|&·/-] | |$)){1,7}$|^\S{1,60}@\S{1,60}$/u;
const HISTORY =
  /^(?:-{2,80} ?(?:Original Message|Forwarded message|Ursprüngliche Nachricht|Mensaje original)|Reply to this email directly)/i;
const APP_SIGNATURE = /^(?:Sent from my \w|Get Outlook for )/i;

/**
 * What a mail program starts on a line. Nothing after `history` is the writer's. An `introduction` stands above the
 * earlier mail too, but answers may be typed into that.
 */
type MailPart = "history" | "introduction" | "signature";

/** "On Monday, Ana wrote:" in any language. */
function isAttribution(line: string): boolean {
  return line.length < 300 && /[:：]$/.test(line) && /\d/.test(line) && (WROTE.test(line) || /<\S{1,80}@/.test(line));
}

function mailPartAt(line: string, next: string): MailPart | null {
  const isHeader = /^(?:From|Von|De): /i.test(line) && /^(?:(?:sent|date|to) ?:|Gesendet|Enviado|Envoyé)/i.test(next);
  if (isHeader || HISTORY.test(line)) return "history";
  const isDated = /\b20\d\d\b.{0,40}\d:\d\d|<\S{1,80}@/.test(line) && isAttribution(line.trim());
  if (isDated || /^(?:on .{5,300} wrote:|_{10,})\s*$/i.test(line)) return "introduction";
  return line === "-- " || (line === "--" && !/^\d/.test(next)) || APP_SIGNATURE.test(line) ? "signature" : null;
}

/** The lines above the first of some parts of a mail. A mail that is pasted into a code block ends nothing. */
export function linesBefore(parts: MailPart[], lines: string[]): string[] {
  const fences = fencesByLine(lines);
  const end = lines.findIndex((line, index) => {
    const part = fences[index] ? null : mailPartAt(line, lines[index + 1] ?? "");
    return part !== null && parts.includes(part);
  });
  return end < 0 ? lines : lines.slice(0, end);
}

/** A reply's lines without what a mail program adds. Quotations stay, since answers may stand between them. */
export function withoutMailParts(text: string): string[] {
  const kept = linesBefore(["history", "signature"], text.split(/\r\n?|\n/));
  const lines = kept.filter((line, index) => {
    // Mail programs wrap a long "On …, … wrote:" line.
    const isWrapped = (start = "", rest = ""): boolean => /^On .{0,200}\d/.test(start) && /^.{0,80}wrote:$/.test(rest);
    const isOwnLine = !isAttribution(line.trim()) && !/^(?:—|_{8,})$/.test(line.trim());
    return isOwnLine && !isWrapped(line, kept[index + 1]) && !isWrapped(kept[index - 1], line);
  });
  const isOwn = (line: string): boolean => line.trim() !== "" && !isQuoteLine(line);
  const signOff = lines.findLastIndex((line) => SIGN_OFF.test(line.trim()));
  const signature = lines.slice(signOff + 1).filter(isOwn);
  const isSigned = signature.length <= 4 && signature.every((line) => NAME_LINE.test(line.trim()));
  return isSigned && lines.slice(0, Math.max(0, signOff)).some(isOwn) ? lines.slice(0, signOff) : lines;
}
