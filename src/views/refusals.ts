import type { EffectType } from "../engine/effects.ts";
import { quote } from "../text/escape.ts";
import { paragraphs } from "../text/layout.ts";

export const BRANCH_RULE = /rule violation|protected branch|ruleset/i;

const KNOWN_REFUSALS: { effect?: EffectType; pattern: RegExp; advice: string }[] = [
  {
    pattern: /not permitted to create or approve pull requests/i,
    advice:
      'Actions may not open pull requests here. Turn on "Allow GitHub Actions to create and approve pull requests" under Settings → Actions → General, or give the workflow an app token.',
  },
  {
    effect: "dispatch",
    pattern: /^(404|422)|disabled/,
    advice:
      "The Briefwright workflow could not be started. Check that `.github/workflows/briefwright.yml` is on the default branch, is enabled, and matches this version's template.",
  },
  {
    pattern: /workflows?.{0,20}permission|create or update workflow/i,
    advice:
      "A workflow file differs between the branches, and my token may not write workflows. Merge the default branch into the feature branch yourself.",
  },
  {
    pattern: /branch named briefwright is in the way/,
    advice:
      "My branches are named `briefwright/…`, and git allows none of them beside a branch named `briefwright`. Rename or delete that branch, then comment again.",
  },
  {
    pattern: BRANCH_RULE,
    advice: "A branch rule refused the change. Exempt `briefwright/**` from the rule, or let Briefwright bypass it.",
  },
  {
    pattern: /not accessible by integration/i,
    advice:
      "My token lacks a permission. It needs write access to actions, checks, contents, issues and pull requests.",
  },
];

export function refusalAdvice(effect: EffectType, { status, message }: { status: number; message: string }): string {
  const known = KNOWN_REFUSALS.find(
    (row) => (row.effect ?? effect) === effect && row.pattern.test(`${status} ${message}`),
  );
  return paragraphs(known?.advice ?? `GitHub refused a write (${effect}).`, quote(message.slice(0, 500)));
}
