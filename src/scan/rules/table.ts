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

export const families: Record<string, ((source: Source) => Hit[] | Promise<Hit[]>)[]> = {
  injection: [injectedInstructions],
  hidden: [hiddenInMarkup, hiddenInCharacters, hiddenByEncoding],
  secrets: [secrets],
  permissions: [needlessPermissions],
  outbound: [sentByCode, askedToLeak, outsideServers],
  execution: [automaticCommands, dangerousCommands],
  coverage: [malformedSettings],
};
