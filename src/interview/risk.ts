import * as z from "zod";
import { cue } from "./text/words.ts";

export const riskKindSchema = z.enum(["security", "network", "state", "external"]);
export type RiskKind = z.infer<typeof riskKindSchema>;

interface Risk {
  weight: number;
  raisedBy: RegExp;
  metBy: RegExp;
}

const RISKS: Record<RiskKind, Risk> = {
  security: {
    weight: 0.3,
    raisedBy: cue(`log.?in|sign.?in|sign.?up|passwords?|auth|authenticat*|oauth|sso|credentials?|secrets?|api keys?
      payments?|credit cards?|personal data|uploads?|permissions?|webrtc|camera|microphone`),
    metBy: cue(`only admins?|admins? only|only the owner|only signed.in|only logged.in|401|403|hashed|encrypt*|expires?
      rate.limit*|validat*|sanitis*|sanitiz*|never logged|never stored|existing permissions|authoris*|authoriz*|dtls|srtp|no auth*`),
  },
  network: {
    weight: 0.3,
    raisedBy: cue("websockets?|webrtc|real.?time|streaming|peer.to.peer|offline|webhooks?|video calls?|voice calls?"),
    metBy: cue("retry|retries|retried|reconnect*|time.?outs?|times out|back.?off|falls? back|fallback|ice restart"),
  },
  state: {
    weight: 0.2,
    raisedBy: cue("migrat*|database|schema|cach(?:e|es|ing)|concurren*|bulk|purge|delete all|delete accounts?"),
    metBy: cue(
      "transaction*|roll.?back|reversible|idempotent|back.?ups?|invalidat*|ttl|expires?|atomic*|undo|soft.delet*",
    ),
  },
  external: {
    weight: 0.2,
    raisedBy: cue(
      "third.party|external api|external service|integrat(?:e|ion) with|stripe|paypal|twilio|slack|s3|sms|smtp",
    ),
    metBy: cue("mock*|stub*|fake|sandbox|test mode|is down|unavailable|retry|retries|falls? back|fallback|time.?outs?"),
  },
};

/** The risks that a text raises and does not meet. `given` are there whether it names them or not. */
export function openRisks(text: string, given: RiskKind[] = []): RiskKind[] {
  return riskKindSchema.options.filter(
    (kind) => (given.includes(kind) || RISKS[kind].raisedBy.test(text)) && !RISKS[kind].metBy.test(text),
  );
}

export function riskOf(open: RiskKind[]): number {
  const total = riskKindSchema.options.reduce((sum, kind) => sum + (open.includes(kind) ? RISKS[kind].weight : 0), 0);
  return Math.round(total * 100) / 100;
}
