import type { Cloud } from "../../catalog/clouds.ts";
import type { Config } from "../../documents/config.ts";

/** How a job trades GitHub's OIDC token for a cloud's credential, which lasts about an hour. */
export interface OidcLogin {
  steps: object[];
  /** For the Briefwright step. */
  env: Record<string, string>;
  /** The Actions variables that the steps read. */
  variables: string[];
}

const variable = (name: string): string => `\${{ vars.${name} }}`;

const AZURE_TOKEN = `token=$(az account get-access-token --resource https://cognitiveservices.azure.com --query accessToken --output tsv)
echo "::add-mask::$token"
echo "token=$token" >> "$GITHUB_OUTPUT"
`;

const LOGINS: Partial<Record<Cloud, OidcLogin>> = {
  bedrock: {
    steps: [
      {
        id: "cloud",
        uses: "aws-actions/configure-aws-credentials@v5",
        with: { "role-to-assume": variable("AWS_ROLE_ARN"), "aws-region": variable("AWS_REGION") },
      },
    ],
    // The action exports its three variables to every later step.
    env: {},
    variables: ["AWS_ROLE_ARN"],
  },
  vertex: {
    steps: [
      {
        id: "cloud",
        uses: "google-github-actions/auth@v3",
        with: {
          workload_identity_provider: variable("GCP_WORKLOAD_IDENTITY_PROVIDER"),
          service_account: variable("GCP_SERVICE_ACCOUNT"),
          token_format: "access_token",
          create_credentials_file: false,
        },
      },
    ],
    env: { CLOUDSDK_AUTH_ACCESS_TOKEN: "${{ steps.cloud.outputs.access_token }}" },
    variables: ["GCP_WORKLOAD_IDENTITY_PROVIDER", "GCP_SERVICE_ACCOUNT"],
  },
  foundry: {
    steps: [
      {
        uses: "azure/login@v2",
        with: {
          "client-id": variable("AZURE_CLIENT_ID"),
          "tenant-id": variable("AZURE_TENANT_ID"),
          "allow-no-subscriptions": true,
        },
      },
      { id: "cloud", run: AZURE_TOKEN },
    ],
    env: { ANTHROPIC_FOUNDRY_AUTH_TOKEN: "${{ steps.cloud.outputs.token }}" },
    variables: ["AZURE_CLIENT_ID", "AZURE_TENANT_ID"],
  },
};

export function oidcLogin({ cloud, cloud_login }: Pick<Config, "cloud" | "cloud_login">): OidcLogin | undefined {
  return cloud && cloud_login === "oidc" ? LOGINS[cloud] : undefined;
}

export const ID_TOKEN_RISK =
  "With \"id-token: write\", any code in the work job, an agent's included, can sign in to every service that trusts this repository's default branch, such as a role that deploys or a registry that it publishes to.";
export const ID_TOKEN_ADVICE =
  "Let the cloud's role do nothing but call models, and have other services trust only their own workflow or environment.";
