import { decodeText } from "../../documents/decode.ts";
import { clip } from "../../documents/visible-text.ts";
import { awaitsMoreReplies } from "../../interview/advance.ts";
import { currentBase } from "../../local/base.ts";
import { createFeature, featureNumber, onlyFeature, unknownFeature } from "../../local/features.ts";
import { finish } from "../../local/finish.ts";
import { findProject, localConfig, type Project } from "../../local/project.ts";
import { fitToKeep, NOTHING, Session } from "../../local/session.ts";
import { Terminal } from "../../local/terminal/terminal.ts";
import { threadNumbers } from "../../local/thread.ts";
import { readTextFile } from "../read-text.ts";
import { mustRead } from "../repository.ts";
import { type ExitStatus, parseFlags, UsageError } from "../usage.ts";

/** What GitHub allows an issue or a comment. */
const MOST_CHARACTERS = 65_536;
const TITLE_LENGTH = 100;

function withinLimit(text: string): Promise<string> {
  if (text.length <= MOST_CHARACTERS) return fitToKeep(text);
  throw new UsageError(`That text has ${text.length} characters, and the limit is ${MOST_CHARACTERS}. Shorten it.`);
}

/** Texts from standard input, with a line of `---` between them. */
async function pipedTexts(terminal: Terminal): Promise<string[]> {
  const text = mustRead("standard input", decodeText(await terminal.readPiped()));
  return text
    .split(/^---[ \t]*\r?$/m)
    .map((part) => part.trim())
    .filter(Boolean);
}

/** The first line is the title, as in a commit message. */
async function fileRequest(project: Project, request: string): Promise<number> {
  const text = (await withinLimit(request)).trim();
  if (text === "") throw new UsageError('Say what you want, as in: briefwright interview "Add percentage discounts"');
  const [first = "", ...rest] = text.split("\n");
  const title = first.replace(/^#+ /, "").trim();
  const body = title.length > TITLE_LENGTH ? text : rest.join("\n").trim();
  return createFeature(project, { title: clip(title, TITLE_LENGTH), body, base: await currentBase(project) });
}

/** Returns the given replies that were not needed. */
async function converse(session: Session, given: string[] | null): Promise<string[]> {
  const { terminal } = session;
  let replies = given;
  for (;;) {
    const { phase, interview } = await session.settle(NOTHING);
    if (phase !== "interview" || !interview || terminal.stopping.aborted) return replies ?? [];
    if (!terminal.isInteractive) replies ??= await pipedTexts(terminal);
    const open = awaitsMoreReplies(interview);
    const isPartlyAnswered = open.length > 0 && open.length < (interview.rounds.at(-1)?.questions.length ?? 0);
    if (!replies?.length) {
      session.voice.repeat("`/brief skip`");
      if (isPartlyAnswered) terminal.say(`Still to answer: ${open.join(", ")}.`);
    }
    if (!replies)
      terminal.note("End your reply with an empty line. /skip goes on with assumptions, and no reply stops for now.");
    const reply = replies ? replies.shift() : await terminal.ask("> ", true);
    if (!reply) return [];
    session.post(await withinLimit(reply === "/skip" ? "/brief skip" : reply));
  }
}

export async function run(args: string[]): Promise<ExitStatus> {
  const flag = { type: "boolean" } as const;
  const { values, positionals } = parseFlags(args, {
    file: { type: "string" },
    reply: { type: "string", multiple: true },
    skip: flag,
    quick: flag,
    rtc: flag,
  });
  if (values.quick && values.rtc) throw new UsageError("Choose one of --quick and --rtc.");
  if (values.file !== undefined && positionals.length > 0)
    throw new UsageError("Give the request or --file, not both.");
  if (values.reply?.some((reply) => reply.trim() === "")) throw new UsageError("--reply needs some text.");
  const project = await findProject();
  const config = localConfig(project);
  const terminal = new Terminal(values.json === true);
  let replies = values.reply || values.skip ? [...(values.reply ?? []), ...(values.skip ? ["/skip"] : [])] : null;

  const words = positionals.join(" ");
  const isNamed = values.file !== undefined || positionals.length > 0;
  let issue = isNamed ? featureNumber(words) : await onlyFeature(project, "interview");
  if (issue !== null && !threadNumbers(project).includes(issue)) throw unknownFeature(words);
  if (issue === null && isNamed)
    issue = await fileRequest(
      project,
      values.file === undefined ? words : mustRead(values.file, readTextFile(values.file)),
    );
  else if (issue === null) {
    if (terminal.isInteractive) terminal.note("What do you want to build? End with an empty line.");
    const [request = "", ...piped] = terminal.isInteractive
      ? [await terminal.ask("> ", true)]
      : await pipedTexts(terminal);
    issue = await fileRequest(project, request);
    if (!terminal.isInteractive) replies = [...piped, ...(replies ?? [])];
  }

  const session = new Session({ project, config, terminal, issue });
  const unused = await session.hold(() => {
    if (session.state.phase === "idle") session.post(`/brief${values.quick ? " --quick" : values.rtc ? " --rtc" : ""}`);
    return converse(session, replies);
  });
  if (unused.some((reply) => reply !== "/skip") && !terminal.stopping.aborted) {
    const advice = session.voice.render("`/brief refine what should change` amends the brief.");
    terminal.note(`The interview was over before every reply was used. ${advice}`);
  }
  return finish(session, session.state.head !== null, values.json);
}
