import type { RiskKind } from "../risk.ts";
import { cue } from "../text/words.ts";
import type { Topic } from "./topic.ts";

function risk(kind: RiskKind, label: string, text: string, options: string[]): Topic {
  const applies: Topic["applies"] = ({ risks }) => risks.includes(kind);
  return { topic: kind, dimension: "risk", label, text, options, applies };
}

export const riskTopics: Topic[] = [
  risk("security", "Access", "This touches access or private data. Who may use it, and what must stay private?", [
    "People reach only their own data, and secrets never appear in logs or error messages.",
    "Only administrators may use it, and secrets never appear in logs or error messages.",
    "Anyone may use it: it exposes nothing private.",
  ]),
  risk("network", "Lost connections", "What should happen when the connection drops or stalls?", [
    "A lost connection is retried a few times with growing pauses, and then reported.",
    "A lost connection is reported at once, and the person tries again.",
    "Work is kept locally and sent when the connection returns.",
  ]),
  risk("state", "Stored data", "This touches stored data. What must hold if it stops half way?", [
    "Existing data is kept, and a change applies completely or not at all.",
    "A partial change is acceptable if running it again finishes it.",
    "The data can be rebuilt, so losing it is acceptable.",
  ]),
  risk("external", "Outside service", "What should happen when the outside service is down or refuses?", [
    "When the outside service fails, the action fails with a message; tests use a stand-in for it.",
    "When the outside service fails, the action is queued and retried; tests use a stand-in for it.",
    "When the outside service fails, everything else goes on without it.",
  ]),
];

const realTime = { applies: ({ mode }) => mode === "rtc", isProjectWide: true } satisfies Partial<Topic>;

/** Real-time mode does not pass until each of these is settled. */
export const rtcTopics: Topic[] = [
  {
    ...realTime,
    topic: "latency",
    dimension: "success",
    label: "Latency",
    text: "How much delay between two people is acceptable?",
    options: [
      "One-way delay stays under 300 ms, enough for conversation.",
      "One-way delay stays under 100 ms, for games or remote control.",
      "One-way delay stays under 2 seconds, for watching a broadcast.",
    ],
    answeredBy:
      /(?:latency|delay|lag|round.trip)[^.\n]{0,60}\d ?(?:ms|milli|s\b|sec)|\d ?ms[^.\n]{0,40}(?:latency|delay)/i,
  },
  {
    ...realTime,
    topic: "browsers",
    dimension: "environment",
    label: "Browsers",
    text: "Which browsers and devices must work?",
    options: [
      "It works in current Chrome, Firefox and Safari on the desktop.",
      "It works in current desktop browsers, and on iOS and Android.",
      "It needs to work only in Chromium-based browsers.",
    ],
    answeredBy: cue("chrome|chromium|firefox|safari"),
  },
  {
    ...realTime,
    topic: "signalling",
    dimension: "constraints",
    label: "Signalling",
    text: "How do peers find each other and exchange their offers?",
    options: [
      "Signalling goes over a WebSocket on the project's own server.",
      "Signalling goes over plain HTTP requests.",
      "Signalling goes through a hosted service.",
    ],
    answeredBy:
      /signall?ing[^.\n]{0,60}(?:socket|http|sip|server|mqtt)|(?:socket|http|sip|mqtt)[^.\n]{0,60}signall?ing/i,
  },
  {
    ...realTime,
    topic: "fallback",
    dimension: "risk",
    label: "Fallback",
    text: "What should people get when the connection is too poor, or cannot be made?",
    place: "criteria",
    options: [
      "On a poor connection the quality drops first; if none can be made, a message is shown with a way to retry.",
      "If no direct connection can be made, the data is sent through the server.",
      "If no connection can be made, the session ends with an error message.",
    ],
    answeredBy: cue("falls? back|falling back|fallback|degrades?|audio.only"),
    isProjectWide: false,
  },
  {
    ...realTime,
    topic: "firewalls",
    dimension: "risk",
    label: "Firewalls",
    text: "Must it work behind strict firewalls and NATs? That takes a TURN relay, which someone has to run.",
    place: "constraints",
    options: [
      "STUN and TURN servers are configurable, with TURN over TLS on port 443 for strict networks.",
      "Only STUN is used, so strict networks are not supported.",
      "All peers are on one local network.",
    ],
    answeredBy: /\b(?:TURN|STUN|NATs?|coturn|[Ff]irewalls?)\b/,
  },
];
