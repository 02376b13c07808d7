import type { AgentRow } from "../../agents/table.ts";

const WORK_STEP = "      - id: work\n";
const ENV_OF_WORK_STEP = /^ {6}- id: work\n(?: {8}.*\n)*? {8}env:\n((?: {10}.*\n)*)/m;

function withCommand(workflow: string, command: string): string {
  const commentedOut = `      # - run: ${command}\n`;
  if (workflow.includes(commentedOut)) return workflow.replace(commentedOut, () => `      - run: ${command}\n`);
  return workflow.replace(WORK_STEP, () => `      - run: ${JSON.stringify(command)}\n${WORK_STEP}`);
}

function withSecret(workflow: string, name: string): string {
  return workflow.replace(ENV_OF_WORK_STEP, (step, variables: string) =>
    variables.includes(` ${name}:`) ? step : `${step}          ${name}: \${{ secrets.${name} }}\n`,
  );
}

/** Gives the work job what an agent's row asks for, where the template lacks it. */
export function withAgentNeeds(workflow: string, { runnerSetup, keys: [key] }: AgentRow): string {
  const prepared = runnerSetup.reduce(withCommand, workflow);
  return key ? withSecret(prepared, key) : prepared;
}
