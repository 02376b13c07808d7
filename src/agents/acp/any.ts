import { configuredModel } from "../../catalog/roles.ts";
import type { Adapter } from "../execution.ts";
import { commandVariables } from "../keys.ts";
import { ROLE_OF_JOB } from "../profiles.ts";
import { runAcp } from "./run.ts";

/** A user's own choice of agent. It gets the keys that a command gets, and is otherwise started as it is. */
export function acpAdapter([program = "", ...args]: string[]): Adapter {
  return (request, context) =>
    runAcp(request, context, {
      program,
      args,
      variables: commandVariables(context.env),
      keyName: "the agent's key",
      model: configuredModel(context.config, ROLE_OF_JOB[request.job]),
    });
}
