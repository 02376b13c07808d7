import { dispatch } from "./dispatch.ts";
import { cliCommands } from "./table.ts";

await dispatch(cliCommands, process.argv.slice(2));
