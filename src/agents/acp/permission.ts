import * as z from "zod";
import { type AgentRequest, mayWrite } from "../agent.ts";

const permissionRequest = z.object({
  toolCall: z.object({ kind: z.string().nullish() }),
  options: z.array(z.object({ optionId: z.string(), kind: z.string() })),
});

function isAllowed(kind: string, { job, web }: AgentRequest<unknown>): boolean {
  if (kind === "switch_mode") return false;
  if (mayWrite(job)) return true;
  return ["read", "search", "think"].includes(kind) || (kind === "fetch" && web === true);
}

/** An agent need not ask, so this only spares it work that would be thrown away. */
export function answerPermission(params: unknown, request: AgentRequest<unknown>): object {
  const asked = permissionRequest.safeParse(params).data;
  const answer = isAllowed(asked?.toolCall.kind ?? "other", request) ? "allow" : "reject";
  const [option] = ["once", "always"].flatMap(
    (time) => asked?.options.find(({ kind }) => kind === `${answer}_${time}`) ?? [],
  );
  return { outcome: option ? { outcome: "selected", optionId: option.optionId } : { outcome: "cancelled" } };
}
