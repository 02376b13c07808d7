import { errorAt, type Reading, warningAt } from "./finding.ts";
import { LIMITS } from "./limits.ts";

const MOST_BYTES_PER_CHARACTER = 3;

function refuse(cause: string, line = 1): Reading<string> {
  return { value: null, findings: [errorAt(line, "encoding", `${cause} Save it as UTF-8 text.`)] };
}

function strictly(bytes: Uint8Array, encoding: string): string | null {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return null;
  }
}

/** Without a byte-order mark, the side on which ASCII characters have their zero byte gives the order. */
function utf16Order(bytes: Uint8Array): string | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (!bytes.includes(0)) return null;
  const isMarkup = (byte = 0): boolean => byte === 0x0a || (byte >= 0x20 && byte <= 0x3a);
  let littleEndian = 0;
  for (let at = 0; at < bytes.length; at += 2) {
    if (isMarkup(bytes[at]) && bytes[at + 1] === 0) littleEndian++;
    if (bytes[at] === 0 && isMarkup(bytes[at + 1])) littleEndian--;
  }
  if (Math.abs(littleEndian) < Math.max(2, bytes.length / 200)) return null;
  return littleEndian > 0 ? "utf-16le" : "utf-16be";
}

/** Western text has an accent here and there. Other code pages give long runs, and cannot be told apart. */
function decodeLegacy(bytes: Uint8Array): Reading<string> {
  const asUtf8 = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  const line = asUtf8.slice(0, asUtf8.indexOf("\ufffd")).split("\n").length;
  if (/[\u0080-\u024f\u2000-\u206f\ufeff]/.test(asUtf8)) {
    return refuse("The file mixes UTF-8 with another encoding, or is in a legacy code page.", line);
  }
  // Some Node releases read Windows-1252 as Latin-1 unless they stream.
  const text = new TextDecoder("windows-1252").decode(bytes, { stream: true });
  if (/[\u0080-\u009f]|[^\0-\x7f\u00a0]{4}/.test(text)) {
    return refuse("The file is in a legacy code page, and does not say which one.", line);
  }
  const message = "The file is not UTF-8 and was read as Windows-1252. Check its accents and save it as UTF-8.";
  return { value: text, findings: [warningAt(line, "encoding", message)] };
}

/** A file's text, however an editor saved it. Line endings are kept. */
export function decodeText(bytes: Uint8Array): Reading<string> {
  if (bytes.length > LIMITS.document * MOST_BYTES_PER_CHARACTER) {
    const message = `The file is over the limit of ${LIMITS.document} characters. Split it.`;
    return { value: null, findings: [errorAt(1, "too-large", message)] };
  }
  const order = utf16Order(bytes);
  const text = strictly(bytes, order ?? "utf-8");
  if (order ? text?.includes("\0") : bytes.includes(0)) return refuse("The file is binary, or in UTF-32.");
  if (text !== null) return { value: text, findings: [] };
  return order ? refuse("The file is binary, or damaged UTF-16.") : decodeLegacy(bytes);
}
