import { code } from "../text/escape.ts";
import { paragraphs } from "../text/layout.ts";

// What follows from writing with the workflow's own token, whose pushes start no workflows.

export function mergeYourself(pull: string): string {
  return `Merge ${pull} yourself, so that your CI and deploys start. \`/brief merge\` also merges it, but can start only those workflows that also have a plain \`workflow_dispatch\` trigger.`;
}

export function unstartedWorkflowsMessage(branch: string, started: string[], unstarted: string[]): string {
  const named = (files: string[]): string => files.map((file) => code(file)).join(", ");
  return paragraphs(
    `GitHub starts no workflow on ${code(branch)} for a merge made with the workflow's own token.`,
    started.length > 0 && `I started ${named(started)} for it.`,
    unstarted.length > 0 &&
      `**Not started:** ${named(unstarted)}. Start what you need from the Actions tab, or with your next push. With an app token (\`briefwright register\`), all start by themselves.`,
  );
}
