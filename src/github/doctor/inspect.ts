import { featureBranch, taskBranch } from "../../documents/paths.ts";
import { STATE_BRANCH, WORKFLOW_FILE } from "../../engine/names.ts";
import type { GitHubFacts, Inherited, Seen, Unreached } from "../../setup/doctor/facts.ts";
import { INSTALLATION_PATHS, type Installation, readInstallation } from "../../setup/doctor/installation.ts";
import type { Target } from "../../setup/doctor/target.ts";
import { INSTALL_DIR } from "../../setup/paths.ts";
import { messageOf } from "../../system/errors.ts";
import { createClient, type Repository } from "../client.ts";
import { asRefusal, statusOf, unless } from "../errors.ts";
import { readFiles } from "../files.ts";
import { hasBlockingBranch } from "../store.ts";
import { reportersOf } from "./reporters.ts";

/** One of each kind that Briefwright makes. GitHub gives the rules of a branch that does not exist yet. */
const BRANCHES = [STATE_BRANCH, featureBranch("1-example"), taskBranch("1-example", "T1")];

function reasonOf(error: unknown): string {
  const refusal = asRefusal(error);
  return refusal ? `GitHub answered ${refusal.status}, "${refusal.message}".` : messageOf(error);
}

function seen<T>(request: Promise<T>): Promise<Seen<T>> {
  return request.then(
    (value) => ({ value }),
    (error: unknown) => ({ hidden: reasonOf(error) }),
  );
}

async function installationOn(repository: Repository, ref: string): Promise<Installation> {
  const { octokit, names } = repository;
  const contents = await readFiles(
    repository,
    INSTALLATION_PATHS.map((path) => ({ ref, path })),
  );
  const folder = (await unless([404], octokit.rest.repos.getContent({ ...names, ref, path: INSTALL_DIR })))?.data;
  const files = INSTALLATION_PATHS.flatMap((path, index) => (contents[index] ? [[path, contents[index]]] : []));
  return readInstallation(Object.fromEntries(files), Array.isArray(folder) ? folder.map(({ path }) => path) : []);
}

async function rulesOf({ octokit, names }: Repository, branches: string[]): Promise<string[]> {
  const rules = await Promise.all(
    branches.map((branch) => octokit.paginate(octokit.rest.repos.getBranchRules, { ...names, branch, per_page: 100 })),
  );
  return [...new Set(rules.flat().map(({ type }) => type))];
}

async function inherited<Item, T>(
  own: Promise<Item[]>,
  shared: Promise<Item[]> | false,
  read: (items: Item[]) => T,
): Promise<Inherited<T>> {
  const [ownSeen, sharedSeen] = await Promise.all([seen(own.then(read)), shared && seen(shared.then(read))]);
  return { own: ownSeen, shared: sharedSeen || { value: read([]) } };
}

function unreached(error: unknown, { names, apiUrl }: Target): Unreached {
  const name = `${names.owner}/${names.repo}`;
  if (statusOf(error) === 401) return { cause: "GitHub rejected the token.", fix: "Use a valid one.", isRefused: true };
  if (asRefusal(error))
    return {
      cause: `${name} was not shown. ${reasonOf(error)}`,
      fix: "Check the name and GITHUB_API_URL, and that the token may read this repository.",
      isRefused: true,
    };
  return {
    cause: `${new URL(apiUrl).host} gave no usable answer: ${messageOf(error).slice(0, 200)}`,
    fix: "Check the network and GITHUB_API_URL, and try again.",
  };
}

/** Only reads. Each thing is asked for apart, because a token may see some and not others. */
export async function inspectRepository(target: Target): Promise<GitHubFacts | Unreached> {
  const { names } = target;
  const octokit = createClient(target.apiUrl, () => Promise.resolve(target.token));
  const repository = { octokit, names };
  const { actions } = octokit.rest;
  try {
    const { data } = await octokit.rest.repos.get(names);
    if (typeof data.default_branch !== "string") throw new Error("it is not GitHub's API.");
    const inOrganisation = data.owner.type === "Organization";
    const [installation, workflowState, policy, mayOpenPulls, secrets, variables, rules] = await Promise.all([
      seen(installationOn(repository, data.default_branch)),
      seen(actions.getWorkflow({ ...names, workflow_id: WORKFLOW_FILE }).then((reply) => reply.data.state)),
      seen(
        actions.getGithubActionsPermissionsRepository(names).then((reply) => ({
          enabled: reply.data.enabled,
          allowed: reply.data.allowed_actions ?? "all",
          mustPin: reply.data.sha_pinning_required ?? false,
        })),
      ),
      seen(
        actions
          .getGithubActionsDefaultWorkflowPermissionsRepository(names)
          .then((reply) => reply.data.can_approve_pull_request_reviews),
      ),
      inherited(
        octokit.paginate(actions.listRepoSecrets, { ...names }),
        inOrganisation && octokit.paginate(actions.listRepoOrganizationSecrets, { ...names }),
        (items) => items.map(({ name }) => name),
      ),
      inherited(
        octokit.paginate(actions.listRepoVariables, { ...names }),
        inOrganisation && octokit.paginate(actions.listRepoOrganizationVariables, { ...names }),
        (items) => Object.fromEntries(items.map(({ name, value }) => [name, value])),
      ),
      seen(rulesOf(repository, BRANCHES)),
    ]);
    const neighbours = {
      defaultBranchRules: await seen(rulesOf(repository, [data.default_branch])),
      hasBlockingBranch: await seen(hasBlockingBranch(repository)),
      reporters: await seen(reportersOf(repository)),
    };
    const about = {
      name: data.full_name,
      defaultBranch: data.default_branch,
      hasIssues: data.has_issues,
      isArchived: data.archived,
    };
    return {
      ...about,
      ...neighbours,
      installation,
      workflowState,
      actions: policy,
      mayOpenPulls,
      secrets,
      variables,
      rules,
    };
  } catch (error) {
    return unreached(error, target);
  }
}
