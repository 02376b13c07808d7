// `init` passes only a cloud's first key, because a secret such as AWS_SECRET_ACCESS_KEY may exist for deploying. For
// a local run, export a profile's credentials first: `aws configure export-credentials --format env`.

export interface CloudRow {
  title: string;
  /** The variables that hold a credential. The first that is set is used, and `init` asks for the very first. */
  keys: string[];
  /** What a key cannot be used without. */
  partners?: Record<string, string>;
  /** Further secrets, which are passed on with the key when they are set. */
  extraSecrets?: string[];
  /** Settings that are no secret. One of each group must be set. */
  required: string[][];
  /** The variable that names another server. */
  baseUrl: string;
  /** Turns Claude Code to this cloud, and keeps the cloud's SDK from asking a metadata service who it is. */
  switches: Record<string, string>;
}

/** Where Claude Code and the interview can get Claude, other than from Anthropic. */
const ROWS = {
  bedrock: {
    title: "Amazon Bedrock",
    keys: ["AWS_BEARER_TOKEN_BEDROCK", "AWS_SECRET_ACCESS_KEY"],
    partners: { AWS_SECRET_ACCESS_KEY: "AWS_ACCESS_KEY_ID" },
    extraSecrets: ["AWS_ACCESS_KEY_ID", "AWS_SESSION_TOKEN"],
    required: [["AWS_REGION"]],
    baseUrl: "ANTHROPIC_BEDROCK_BASE_URL",
    switches: { CLAUDE_CODE_USE_BEDROCK: "1", AWS_EC2_METADATA_DISABLED: "true" },
  },
  vertex: {
    title: "Google Vertex AI",
    keys: ["GOOGLE_CREDENTIALS", "CLOUDSDK_AUTH_ACCESS_TOKEN", "GOOGLE_APPLICATION_CREDENTIALS"],
    required: [["ANTHROPIC_VERTEX_PROJECT_ID"], ["CLOUD_ML_REGION"]],
    baseUrl: "ANTHROPIC_VERTEX_BASE_URL",
    switches: { CLAUDE_CODE_USE_VERTEX: "1", METADATA_SERVER_DETECTION: "none" },
  },
  foundry: {
    title: "Microsoft Foundry",
    keys: ["ANTHROPIC_FOUNDRY_API_KEY", "ANTHROPIC_FOUNDRY_AUTH_TOKEN"],
    required: [["ANTHROPIC_FOUNDRY_RESOURCE", "ANTHROPIC_FOUNDRY_BASE_URL"]],
    baseUrl: "ANTHROPIC_FOUNDRY_BASE_URL",
    switches: { CLAUDE_CODE_USE_FOUNDRY: "1" },
  },
  gateway: {
    title: "a gateway",
    keys: ["ANTHROPIC_AUTH_TOKEN"],
    extraSecrets: ["ANTHROPIC_CUSTOM_HEADERS"],
    required: [["ANTHROPIC_BASE_URL"]],
    baseUrl: "ANTHROPIC_BASE_URL",
    switches: {},
  },
} satisfies Record<string, CloudRow>;

export type Cloud = keyof typeof ROWS;

export const CLOUDS: Record<Cloud, CloudRow> = ROWS;

export const CLOUD_NAMES = Object.keys(CLOUDS) as Cloud[];
