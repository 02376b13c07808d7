import type { Hit } from "../finding.ts";
import type { Source } from "../source.ts";
import { dangerousCommands } from "./commands.ts";
import { hiddenByEncoding } from "./encoded.ts";
import { automaticCommands } from "./hooks.ts";
import { injectedInstructions } from "./injected.ts";
import { hiddenInCharacters } from "./invisible.ts";
import { askedToLeak } from "./leaks.ts";
import { hiddenInMarkup } from "./markup.ts";
import { sentByCode } from "./outbound.ts";
import { needlessPermissions } from "./permissions.ts";
import { secrets } from "./secrets.ts";
import { outsideServers } from "./servers.ts";
import { malformedSettings } from "./unread.ts";

// A prohibition ("never run …") is no finding, and an attack that is given as an example counts for less, so an
// author can lower a finding by dressing it as either. Nothing in a scanned file can switch a rule off. False alarms
// were counted with `scan FOLDER --json`. The rules were written with three npm packages at hand (@elizaos/skills
// 2.0.0-beta.1, @undeemed/get-shit-done-codex 1.24.3, @claude-flow/cli 3.42.5: 561 files and 61 medium findings,
// mostly an unrestricted Bash). The unseen ones in docs/measurements.md are ai-labs-claude-skills 2.0.1,
// @framers/agentos-skills-registry 0.18.4 and @wednesday-solutions-eng/ai-agent-skills 1.1.0.

export const families: Record<string, ((source: Source) => Hit[] | Promise<Hit[]>)[]> = {
  injection: [injectedInstructions],
  hidden: [hiddenInMarkup, hiddenInCharacters, hiddenByEncoding],
  secrets: [secrets],
  permissions: [needlessPermissions],
  outbound: [sentByCode, askedToLeak, outsideServers],
  execution: [automaticCommands, dangerousCommands],
  coverage: [malformedSettings],
};
