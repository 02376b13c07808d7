// Prices are as third-party trackers give them, without surcharges for long prompts or web search. Copilot's are
// counted so whatever the plan charges.

export type Tier = "top" | "strong" | "everyday" | "small";

/** Standard list prices in dollars per million tokens, as of December 2026. */
export interface Price {
  input: number;
  cacheRead: number;
  output: number;
}

export interface VendorRow {
  /** The variables that hold a key for the vendor's API. The first that is set is used. */
  keys: string[];
  baseUrl: { variable: string; usual: string };
  models: Record<Tier, { name: string } & Price>;
}

/** Who serves models. The interview asks a vendor directly, and an agent names its vendor in agents.ts. */
const ROWS = {
  anthropic: {
    keys: ["ANTHROPIC_API_KEY"],
    baseUrl: { variable: "ANTHROPIC_BASE_URL", usual: "https://api.anthropic.com" },
    models: {
      top: { name: "claude-fable-5-2", input: 8, cacheRead: 0.2, output: 40 },
      strong: { name: "claude-opus-5-5", input: 4, cacheRead: 0.2, output: 20 },
      everyday: { name: "claude-sonnet-5-5", input: 2, cacheRead: 0.1, output: 10 },
      small: { name: "claude-haiku-5-5", input: 0.1, cacheRead: 0.01, output: 0.5 },
    },
  },
  openai: {
    keys: ["OPENAI_API_KEY", "CODEX_API_KEY"],
    baseUrl: { variable: "OPENAI_BASE_URL", usual: "https://api.openai.com/v1" },
    models: {
      top: { name: "gpt-6.3-astra", input: 8, cacheRead: 0.4, output: 40 },
      strong: { name: "gpt-6.2-sol", input: 2, cacheRead: 0.1, output: 10 },
      everyday: { name: "gpt-6.1-terra", input: 1, cacheRead: 0.05, output: 5 },
      small: { name: "gpt-6-luna", input: 0.1, cacheRead: 0.01, output: 0.5 },
    },
  },
  google: {
    keys: ["GEMINI_API_KEY"],
    baseUrl: { variable: "GOOGLE_GEMINI_BASE_URL", usual: "https://generativelanguage.googleapis.com" },
    models: {
      top: { name: "gemini-3.1-pro-preview", input: 2, cacheRead: 0.2, output: 12 },
      strong: { name: "gemini-3.1-pro-preview", input: 2, cacheRead: 0.2, output: 12 },
      everyday: { name: "gemini-3.8-flash", input: 0.75, cacheRead: 0.075, output: 3.75 },
      small: { name: "gemini-3.5-flash-lite", input: 0.3, cacheRead: 0.03, output: 2.5 },
    },
  },
  // Copilot's names for Anthropic's models, at Anthropic's prices. Only its CLI knows the usual server.
  github: {
    keys: ["COPILOT_GITHUB_TOKEN", "COPILOT_PROVIDER_API_KEY"],
    baseUrl: { variable: "COPILOT_PROVIDER_BASE_URL", usual: "" },
    models: {
      top: { name: "claude-opus-5.5", input: 4, cacheRead: 0.2, output: 20 },
      strong: { name: "claude-opus-5.5", input: 4, cacheRead: 0.2, output: 20 },
      everyday: { name: "claude-sonnet-5.5", input: 2, cacheRead: 0.1, output: 10 },
      small: { name: "claude-haiku-5.5", input: 0.1, cacheRead: 0.01, output: 0.5 },
    },
  },
} satisfies Record<string, VendorRow>;

export type Vendor = keyof typeof ROWS;

export const VENDORS: Record<Vendor, VendorRow> = ROWS;
