import { wordSet } from "../text/words.ts";
import type { Call } from "./call.ts";

/** Commands that prepare for a check, and are none themselves. */
export const PREPARATION = wordSet("cd pushd popd mkdir touch rm export unset set sleep trap kill");

const ALWAYS_SUCCEED = wordSet("true : echo printf pwd date whoami id uname hostname yes clear tee");
const FILTERS = wordSet("cat head tail wc sort uniq cut tr ls");

/** These take the words after them as data, so a flag among those means nothing. */
export const TEXT_TOOLS = wordSet("grep egrep fgrep rg ag git sed awk echo printf test [ [[ jq");

const EXCUSING_FLAG =
  / (--pass-?with-?no-?tests|--if-present|--exit-zero|--(issues-)?exit-code[= ]0|-DskipTests|-Dmaven\.test\.(skip|failure\.ignore)|-DtestFailureIgnore|--suppress-(no-test|tests-failed)-exit-code|--no-tests[= ]pass)(=true)?( |$)/i;

const ONLY_REPORT = [
  /^(node|npm|pnpm|yarn|bun|deno|python[\d.]*|pip3?|go|cargo|rustc|java|mvn|gradle|ruby|php|dotnet|git|tsc|pytest|jest|vitest|eslint) (--?version|version|-v|-V|--help|-h)$/,
  /^git (status|log|branch|diff)(?!.* --(exit-code|quiet|check)\b)( -\S+)*$/,
  /^(ls( -\w+)* \.\/?|find \.(?!.* -exec).*|gofmt -l .*|cat \/dev\/null|(test|\[) -[de] \.( \])?)$/,
];

const EMPTY_STATEMENT =
  /^(|pass|true|\d+|import sys|assert True|(process\.|sys\.)?exit\(0?\)|(console\.log|print)\(("[^"]*"|'[^']*'|\d*)\))$/;

function isEmptyScript({ program, args: [flag = "", script] }: Call): boolean {
  if (!/^(node|python[\d.]*|ruby|perl)$/.test(program) || !/^(-[ecp]|--eval)$/.test(flag)) return false;
  return script?.split(/[;\n]/).every((statement) => EMPTY_STATEMENT.test(statement.trim())) ?? false;
}

/** `test 1`, `[ a = a ]`: nothing in it depends on the repository. */
function isConstantTest({ program, args }: Call): boolean {
  return ["test", "[", "[["].includes(program) && !args.some((arg) => /[$`*]|^-([a-mo-y]|[A-Z]|nt|ot|ef)$/.test(arg));
}

/** Whether a program's exit status says nothing about the change. */
export function provesNothing(call: Call): boolean {
  const { program, args, line } = call;
  return (
    program === "" ||
    ALWAYS_SUCCEED.has(program) ||
    PREPARATION.has(program) ||
    (FILTERS.has(program) && args.every((arg) => /^(-|\d+$)/.test(arg))) ||
    (!TEXT_TOOLS.has(program) && EXCUSING_FLAG.test(line)) ||
    ONLY_REPORT.some((pattern) => pattern.test(line)) ||
    isEmptyScript(call) ||
    isConstantTest(call)
  );
}
