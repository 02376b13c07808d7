import * as core from "@actions/core";
import { context } from "@actions/github";
import { createClient, type Repository } from "../github/client.ts";

export function tokenInput(): string {
  return core.getInput("token", { required: true });
}

export function connect(): Repository {
  const token = tokenInput();
  return { octokit: createClient(context.apiUrl, () => Promise.resolve(token)), names: context.repo };
}
