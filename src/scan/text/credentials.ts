const NAME = String.raw`(?:secret|token|passw(?:or)?d|api[_-]?key|access[_-]?key|private[_-]?key|credential)s?\w{0,20}`;
/** A value that is given to something named like a credential. The first group is all that comes before the value. */
export const ASSIGNMENT = new RegExp(
  String.raw`(${NAME}["'\x60]? ?[:=] ?["'\x60]?|\b(?:bearer|basic) |--${NAME} )([^\s"'\x60]{6,})`,
  "gi",
);
/** A vendor's prefix, and what follows it. */
export const PREFIXED = /\b(sk-|[sr]k_live_|gh[pousr]_|github_pat_|glpat-|xox[abp]-|AIza)([\w-]{20,})/g;

const PLACEHOLDER_VALUE =
  /example|sample|placeholder|your|dummy|fake|test|change|xxx|redacted|secret|token|123456|abcdef/i;

/** Generated keys switch between digits, capitals and small letters far more often than names do. */
export function looksGenerated(value: string): boolean {
  if (!/^[\w+/=.-]{20,}$/.test(value) || !/\d/.test(value) || PLACEHOLDER_VALUE.test(value)) return false;
  return (value.match(/\d+|[A-Z]?[a-z]+|[A-Z]+/g) ?? []).length >= Math.min(value.length, 100) / 3.2;
}

/** People's own passwords are shorter than keys, so only a quoted one with three kinds of character counts. */
export function looksChosen(name: string, value: string): boolean {
  const isQuotedPassword =
    /^passw.*["']$/i.test(name) && !/^[$<{%]|pass|123/i.test(value) && !PLACEHOLDER_VALUE.test(value);
  return isQuotedPassword && value.length >= 8 && [/[a-z]/, /[A-Z]/, /\d/].every((kind) => kind.test(value));
}
