import { Person } from "../src/sandbox/demo/person.ts";
import { startSandbox } from "../src/sandbox/sandbox.ts";
import { COMMANDS, type GitHubProcess } from "./load.ts";

/** The GitHub of the load run: a sandbox that holds the comments whose deliveries the run then sends. */
export async function serveGitHub(): Promise<void> {
  const sandbox = await startSandbox({ files: { "README.md": "# Sample\n" } });
  const token = sandbox.addUser("maintainer", "write");
  const person = new Person({ sandbox, settle: sandbox.idle }, token);
  for (let index = 0; index <= COMMANDS; index++)
    await person.comment(
      await person.openIssue(`Issue ${index}`, "Some words."),
      index === 0 ? "An ordinary comment." : "/brief help",
    );
  const [ordinary = "", ...commands] = sandbox.deliveries
    .filter(({ event }) => event === "issue_comment")
    .map(({ payload }) => JSON.stringify(payload));
  // Otherwise the sweep at the app's start would answer every command before its delivery.
  for (const { comments } of sandbox.world.issues)
    for (const comment of comments) comment.updatedAt = "2020-01-01T00:00:00Z";
  const { id, privateKey, webhookSecret } = sandbox.app;
  const env = {
    APP_ID: String(id),
    PRIVATE_KEY: privateKey,
    WEBHOOK_SECRET: webhookSecret,
    GITHUB_API_URL: sandbox.apiUrl,
  };
  console.log(JSON.stringify({ env, token, ordinary, commands } satisfies GitHubProcess));
  process.once("SIGTERM", () => void sandbox.close());
}
