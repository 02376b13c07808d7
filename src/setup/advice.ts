import { refusalAdvice } from "../views/refusals.ts";

/** What the bot advises on the issue when GitHub answers with this, without its quote of the answer. */
function afterRefusal(status: number, message: string): string {
  return refusalAdvice("dispatch", { status, message }).split("\n\n")[0] ?? "";
}

export const BOT_ADVICE = {
  pulls: afterRefusal(403, "GitHub Actions is not permitted to create or approve pull requests"),
  workflow: afterRefusal(404, "Not Found"),
  rules: afterRefusal(409, "Repository rule violations found"),
  permissions: afterRefusal(403, "Resource not accessible by integration"),
};
