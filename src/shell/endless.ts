import type { Call } from "./call.ts";
import { TEXT_TOOLS } from "./proves-nothing.ts";

/** Each is matched against a program with its arguments. */
const ENDLESS: Record<string, RegExp[]> = {
  "watches for changes": [
    / (--watch(-?all|-path)?(=(?!false|0)\S*)?(?! false)|--looponfail|--continuous)( |$)/i,
    /^(tsc|vue-tsc|vitest|mocha|ava|rollup|webpack|babel|sass|tailwindcss|vite|kubectl get)( .*)? -w( |$)/,
    /^(nodemon|watch|watchexec|watchmedo|entr|ptw|pytest-watch(er)?|chokidar|onchange|air|bacon|ts-node-dev)( |$)/,
    /^(vitest|tsx|cargo|dotnet|webpack|parcel|make) watch( |$)/,
    /^gradlew?( .*)? -t( |$)/,
  ],
  "starts a server": [
    /^(next|nuxt|nuxi|astro|remix|gatsby|vite|vitest|wrangler|netlify|vercel|expo|nest|react-scripts|vue-cli-service|ng|webpack|storybook|docusaurus|fastapi|mkdocs|jekyll|hugo|make) (dev|develop|start|serve|server|preview)( |$)/,
    /^(vite|hugo server)( --(port|host|open).*)?$/,
    /^(serve|http-server|live-server|webpack-dev-server|http\.server|uvicorn|gunicorn|hypercorn|daphne|puma|redis-server)( |$)(?!.*--(check|daemon))/,
    /^((flask|streamlit)( --app \S+)? run|rails (s|server)|php (-S|artisan serve)|jupyter (lab|notebook)|mix phx\.server)( |$)/,
    /^(python[\d.]* )?(\S*manage\.py|django-admin) runserver( |$)/,
    /^(mvnw?|gradlew?)( .*)? (spring-boot:run|quarkus:dev|bootRun)( |$)/,
    /^(node|tsx|ts-node|bun|python[\d.]*) (\S*\/)?server\.\w+$/,
    /^docker[ -]compose(?!.* (-d|--detach|--wait|--abort-on-container-exit|--exit-code-from)\b)( .*)? up( |$)/,
  ],
  "follows a log": [
    /^(tail|journalctl|(docker|docker[ -]compose|kubectl) logs)( .*)? (-[a-z]?[fF][a-z]?\d*|--follow\S*)( |$)/,
  ],
  "waits for a person": [
    /^(cypress open|playwright (show-report|codegen))( |$)/,
    /^(playwright|vitest)( .*)? --ui( |$)/,
    /^(node|pytest)( .*)? --(inspect-brk|trace)( |$)/,
  ],
  "never stops": [/^sleep inf/, /^ping(?!.* -[a-zA-Z]?[cwn])/],
};

const PACKAGE_MANAGER = /^(npm|pnpm|yarn|bun)$/;
const TAKES_A_VALUE = /^(-w|--workspace|workspace|--filter|-F|--prefix|-C|--dir|--cwd)$/;
const WATCH_SCRIPT = /^(\S*[:_-])?watch(:\S*)?( |$)/;
/** With arguments of its own, `npm start` is more likely to be a command-line tool. */
const SERVER_SCRIPT =
  /^(dev|start|serve|preview|storybook)(:(dev|prod|debug|server|web|api))?( --)?( --?(port|host|p|w|workspace)\b.*)?$/;

/** The script or tool that a package manager is asked to run, with its arguments. */
function scriptOf({ program, line }: Call): string {
  if (!PACKAGE_MANAGER.test(program)) return "";
  const words = line.split(" ").slice(1);
  const start = words.findIndex(
    (word, index) => !/^(-.*|run|run-script|exec|workspace)$/.test(word) && !TAKES_A_VALUE.test(words[index - 1] ?? ""),
  );
  return start < 0 ? "" : words.slice(start).join(" ");
}

/** Why a program would run until it is stopped, in words that follow "it"; null if it ends. */
export function whyEndless(call: Call): string | null {
  if (call.isTimed || TEXT_TOOLS.has(call.program) || / (--help|--version|--once)( |$)/.test(call.line)) return null;
  const script = scriptOf(call);
  if (WATCH_SCRIPT.test(script)) return "watches for changes";
  if (SERVER_SCRIPT.test(script)) return "starts a server";
  const matches = (pattern: RegExp): boolean => pattern.test(call.line) || pattern.test(script);
  return Object.entries(ENDLESS).find(([, patterns]) => patterns.some(matches))?.[0] ?? null;
}

/** Vitest without `run` ends where CI is set, as it is for verify commands, but watches in a person's terminal. */
export function watchesInTerminal(call: Call): boolean {
  return /^vitest(?!.* (run|list|--run|--no-watch|--watch[= ]false|--version|--help)( |$))( |$)/.test(
    scriptOf(call) || call.line,
  );
}
