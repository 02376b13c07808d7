import { APP_PERMISSIONS } from "../auth.ts";
import type { Account, Payload } from "../records.ts";
import { APP_EVENTS } from "../webhooks.ts";
import { APP, APP_BOT, FULL_NAME, OWNER_ACCOUNT, REPO_ID, REPO_NAME, type World } from "../world.ts";

const USER_LINKS = "events followers following gists organizations received_events repos starred subscriptions";
const REPOSITORY_LINKS = `archive assignees blobs branches collaborators comments commits compare contents contributors
  deployments downloads events forks git_commits git_refs git_tags hooks issue_comment issue_events issues keys labels
  languages merges milestones notifications pulls releases stargazers statuses subscribers subscription tags teams trees`;
const ZERO_COUNTS = "forks forks_count open_issues open_issues_count size stargazers_count watchers watchers_count";
const ABSENT_FEATURES =
  "archived disabled fork has_discussions has_downloads has_pages has_projects has_wiki is_template";

/** GitHub's schemas require dozens of `…_url` fields that nothing here follows. */
export function links(base: string, names: string): Record<string, string> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [`${name}_url`, `${base}/${name}`]));
}

export function fill<T>(names: string, value: T): Record<string, T> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, value]));
}

export function userJson(world: World, account: Account): Payload {
  return world.git.remember(`user ${account.id} ${account.login} ${account.type}`, () => describeUser(world, account));
}

function describeUser(world: World, { id, login, type }: Account): Payload {
  const name = encodeURIComponent(login);
  const url = `${world.apiUrl}/users/${name}`;
  const pages = { html_url: `${world.url}/${name}`, avatar_url: `${world.url}/${name}.png` };
  return {
    login,
    id,
    node_id: `U_${id}`,
    type,
    site_admin: false,
    gravatar_id: "",
    url,
    ...pages,
    ...links(url, USER_LINKS),
  };
}

export function association(account: Account): string {
  if (account === OWNER_ACCOUNT) return "OWNER";
  return account.role === "none" ? "NONE" : "COLLABORATOR";
}

export function repositoryJson(world: World): Payload {
  return world.git.remember("repository", () => ({
    id: REPO_ID,
    node_id: `R_${REPO_ID}`,
    name: REPO_NAME,
    full_name: FULL_NAME,
    owner: userJson(world, OWNER_ACCOUNT),
    default_branch: world.defaultBranch,
    private: world.isPrivate,
    visibility: world.isPrivate ? "private" : "public",
    has_issues: true,
    topics: [],
    url: world.repoApi,
    ...fill("html_url svn_url", world.repoPage),
    ...fill("clone_url git_url ssh_url", `${world.repoPage}.git`),
    ...fill("created_at updated_at pushed_at", world.createdAt),
    ...fill("description homepage language license mirror_url", null),
    ...fill(ZERO_COUNTS, 0),
    ...fill(ABSENT_FEATURES, false),
    ...links(world.repoApi, REPOSITORY_LINKS),
  }));
}

/** The app behind a bot account: Briefwright, or Actions itself. */
export function appJson(world: World, bot: Account): Payload {
  const id = bot === APP_BOT ? APP.id : bot.id;
  const slug = bot.login.replace("[bot]", "");
  return {
    id,
    slug,
    node_id: `A_${id}`,
    name: slug,
    description: null,
    owner: userJson(world, OWNER_ACCOUNT),
    permissions: APP_PERMISSIONS,
    events: APP_EVENTS,
    ...fill("external_url html_url", `${world.url}/apps/${slug}`),
    ...fill("created_at updated_at", world.createdAt),
  };
}

export function installationJson(world: World): Payload {
  return {
    id: APP.installationId,
    app_id: APP.id,
    app_slug: APP.slug,
    // The description wants the account to be a user and an enterprise at once.
    account: {
      ...userJson(world, OWNER_ACCOUNT),
      ...fill("name slug", OWNER_ACCOUNT.login),
      ...fill("created_at updated_at", null),
    },
    target_id: OWNER_ACCOUNT.id,
    target_type: "User",
    repository_selection: "selected",
    permissions: APP_PERMISSIONS,
    events: APP_EVENTS,
    ...links(`${world.apiUrl}/app/installations/${APP.installationId}`, "access_tokens html repositories"),
    ...fill("single_file_name suspended_at suspended_by", null),
    ...fill("created_at updated_at", world.createdAt),
  };
}
