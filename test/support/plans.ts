import { stringify } from "yaml";

export const CLEAR_REQUEST = `Visitors to the site get no greeting, so they cannot tell that it loaded.

Add \`greet(name)\` to \`src/greet.js\`.

Acceptance criteria:
- \`greet("world")\` returns "Hello, world".
- \`greet("")\` throws a \`RangeError\`.

No new dependencies. Translations are out of scope.
Run the tests with \`npm test\`.`;

export const PLAIN_REPOSITORY = {
  "README.md": "# Greeter\n\nGreets visitors.\n",
  "package.json": JSON.stringify({ type: "module", scripts: { test: "node --test" } }),
  "src/site.js": "export const site = 'greeter';\n",
};

export type TaskSettings = Record<string, unknown> & { instructions?: string };

/** By default a task writes one note and is proven by grep, which keeps a conversation about the engine quick. */
export function planOf(tasks: Record<string, TaskSettings>, criteria = ["AC1", "AC2"]): string {
  const blocks = Object.entries(tasks).map(([id, { instructions, ...settings }]) => {
    const note = `notes/${id}.txt`;
    const usual = settings.kind ? {} : { covers: criteria, files: [note], verify: [`grep -q finished ${note}`] };
    const text = instructions ?? `Write the word "finished" into the new file ${note}.`;
    return `### ${id}: Part ${id}\n\n\`\`\`yaml\n${stringify({ ...usual, ...settings })}\`\`\`\n\n${text}\n`;
  });
  const why =
    "## Overview\n\nVisitors get no greeting. This adds one.\n\n## Design\n\nOne small file for each part.\n\n## Strategy\n\nIndependent parts first.";
  return `# Plan\n\n${why}\n\n## Tasks\n\n${blocks.join("\n")}`;
}
