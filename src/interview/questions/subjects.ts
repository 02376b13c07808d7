import { cue } from "../text/words.ts";
import type { Topic } from "./topic.ts";

function about(words: string): Topic["applies"] {
  const pattern = cue(words);
  // In a longer request the word is more often a name or a passing mention than the subject.
  return ({ type, headline, signals }) =>
    type !== "bug" && type !== "docs" && signals.detail < 0.5 && pattern.test(headline);
}

const isAboutSpeed = about("fast|faster|slow*|speed*|performance|sluggish|laggy|takes too long|takes forever");

/** The first thing a colleague would ask about some common kinds of request. */
export const subjectTopics: Topic[] = [
  {
    topic: "slow-part",
    dimension: "goal",
    label: "What is slow",
    text: "Which action is slow, and with how much data?",
    place: "goal",
    options: [
      "Measure first, and speed up the slowest step.",
      "Shorten the wait at start-up or first load.",
      "Speed up the work on large inputs.",
    ],
    applies: isAboutSpeed,
    answeredBy: /\d ?(?:k |rows|items|records|files|[mg]b\b)/i,
  },
  {
    topic: "speed",
    dimension: "success",
    label: "Speed target",
    text: "How fast is fast enough?",
    place: "criteria",
    options: [
      "On the same input, the slow action takes at most 50% of the time that it takes today.",
      "The slow action finishes within 1 second.",
      "The slow action finishes within 200 ms.",
    ],
    applies: isAboutSpeed,
    answeredBy: /(?:under|within|below|most|than) \d/i,
  },
  {
    topic: "format",
    dimension: "goal",
    label: "File format",
    text: "Which file format do people need?",
    place: "goal",
    options: [
      "The format is CSV with a header row, for spreadsheets.",
      "The format is JSON, for other programs.",
      "The format is PDF, for reading and printing.",
    ],
    applies: about("export*|download*"),
    answeredBy: cue("csv|tsv|json|pdf|xlsx?|excel|xml|ya?ml|markdown|html|zip|png|svg|function|module|types?"),
  },
  {
    topic: "matching",
    dimension: "success",
    label: "What a search finds",
    text: "What should a search find?",
    place: "criteria",
    options: [
      "A search lists the items whose name contains the text, in any letter case, and says so when there are none.",
      "A search lists the items that contain every word, in any field.",
      "A search lists close matches too, so that a typing mistake still finds the item.",
    ],
    applies: about("search*"),
    answeredBy: cue("case.?insensitive|substring|fuzzy|full.text|exact*|contains?|prefix|match*"),
  },
  {
    topic: "channel",
    dimension: "goal",
    label: "Notifications",
    text: "How should people be told, and about which events?",
    place: "goal",
    options: [
      "People are told inside the application, about events that concern them.",
      "People are told by email, about events that concern them.",
      "Events are sent to a webhook that the operator sets.",
    ],
    applies: about("notif*|alerts?|remind*"),
    answeredBy: cue("e-?mail*|sms|push|webhooks?|slack|in-app|banner|toast"),
  },
  {
    topic: "sign-in",
    dimension: "goal",
    label: "Way to sign in",
    text: "How should people prove who they are?",
    place: "goal",
    options: [
      "People sign in with an email address and a password.",
      "People sign in through an existing account elsewhere (OAuth or single sign-on).",
      "Programs send an API token; there is no sign-in page.",
    ],
    applies: about("add log.?in|add sign.?in|auth|authentication|user accounts"),
    answeredBy: cue("passwords?|oauth|sso|saml|oidc|jwt|magic link|passkeys?|api tokens?"),
    isProjectWide: true,
  },
  {
    topic: "theme",
    dimension: "success",
    label: "Choice of theme",
    text: "How does someone get the dark theme?",
    place: "criteria",
    options: [
      "The theme follows the system setting, and a switch overrides it and is remembered.",
      "The theme follows the system setting, with no switch.",
      "A switch changes the theme, and light stays the default.",
    ],
    applies: about("dark mode|dark theme|night mode"),
    answeredBy: cue("toggle|switch|system setting|prefers-color-scheme"),
  },
  {
    topic: "staleness",
    dimension: "success",
    label: "Age of cached data",
    text: "How old may a cached value be?",
    place: "criteria",
    options: [
      "A read after a write returns the new value: the cache is never stale.",
      "A cached value is at most 1 minute old.",
      "A cached value is at most 1 hour old.",
    ],
    applies: about("cache|caching"),
    answeredBy: cue("ttl|expir*|invalidat*|stale|seconds?|minutes?|hours?"),
  },
];
