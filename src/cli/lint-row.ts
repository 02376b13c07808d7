import type { CliCommand } from "./table.ts";

/** Apart from the table, because a bundle that held the table would hold every command. */
export const lint: CliCommand = {
  usage: "lint PATH… [--annotations]",
  summary: "Check briefs, plans and the config, and other tools' plans",
  example: "lint .briefs/7-percentage-discounts",
  load: () => import("./commands/lint.ts"),
};
