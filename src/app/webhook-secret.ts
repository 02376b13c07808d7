/** Without a secret Probot uses this word, with which anyone could sign events. */
export const PROBOTS_FALLBACK_SECRET = "development";

export const NO_SECRET = "WEBHOOK_SECRET is not set to a secret. Set it to the webhook secret in the app's settings.";
