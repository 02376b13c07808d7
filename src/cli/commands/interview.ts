import { awaitsMoreReplies } from "../../interview/advance.ts";
import { currentBase } from "../../local/base.ts";
import { createFeature, featureNumber, onlyFeature, unknownFeature } from "../../local/features.ts";
import { finish } from "../../local/finish.ts";
import { type Invocation, invocationOf } from "../../local/invocation.ts";
import type { Project } from "../../local/project.ts";
import { NOTHING } from "../../local/scope.ts";
import { fitToKeep, Session } from "../../local/session.ts";
import type { Terminal } from "../../local/terminal/terminal.ts";
import { threadNumbers } from "../../local/thread.ts";
import { type ExitStatus, UsageError } from "../../system/exit.ts";
import { LONGEST_ISSUE, readTextFile } from "../../system/read-text.ts";
import { mustRead } from "../../system/repository.ts";
import { decodeText } from "../../text/decode.ts";
import { clip } from "../../text/visible-text.ts";
import { parseFlags, SWITCH, TEXT } from "../flags.ts";

const TITLE_LENGTH = 100;

function withinLimit(text: string): Promise<string> {
  if (text.length <= LONGEST_ISSUE) return fitToKeep(text);
  throw new UsageError(`That text has ${text.length} characters, and the limit is ${LONGEST_ISSUE}. Shorten it.`);
}

/** Texts from standard input, with a line of `---` between them. */
async function pipedTexts(terminal: Terminal, how?: { isOptional: boolean }): Promise<string[]> {
  const text = mustRead("standard input", decodeText(await terminal.readPiped(how)));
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

/** The feature that is meant, or a new one. `piped` is what followed a request that came from standard input. */
async function chooseFeature(
  { project, terminal }: Invocation,
  positionals: string[],
  file: string | undefined,
): Promise<{ issue: number; piped?: string[] }> {
  if (file !== undefined) return { issue: await fileRequest(project, mustRead(file, readTextFile(file))) };
  const words = positionals.join(" ");
  const issue = positionals.length > 0 ? featureNumber(words) : await onlyFeature(project, "interview");
  if (issue !== null && !threadNumbers(project).includes(issue)) throw unknownFeature(words);
  if (issue !== null) return { issue };
  if (positionals.length > 0) return { issue: await fileRequest(project, words) };
  if (terminal.isInteractive) {
    terminal.note("What do you want to build? End with an empty line.");
    return { issue: await fileRequest(project, await terminal.ask("> ", true)) };
  }
  const [request = "", ...piped] = await pipedTexts(terminal);
  return { issue: await fileRequest(project, request), piped };
}

/** Returns the given replies that were not needed. */
async function converse(session: Session, given: string[] | null): Promise<string[]> {
  const { terminal } = session;
  let replies = given;
  for (;;) {
    const { phase, interview } = await session.settle(NOTHING);
    if (phase !== "interview" || !interview || terminal.stopping.aborted) return replies ?? [];
    if (!terminal.isInteractive) replies ??= await pipedTexts(terminal, { isOptional: true });
    const open = awaitsMoreReplies(interview);
    const isPartlyAnswered = open.length > 0 && open.length < (interview.rounds.at(-1)?.questions.length ?? 0);
    if (!replies?.length) {
      session.voice.repeat("skip`");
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
  const { values, positionals } = parseFlags(args, {
    file: TEXT,
    reply: { ...TEXT, multiple: true },
    skip: SWITCH,
    quick: SWITCH,
    rtc: SWITCH,
  });
  if (values.quick && values.rtc) throw new UsageError("Choose one of --quick and --rtc.");
  if (values.file !== undefined && positionals.length > 0)
    throw new UsageError("Give the request or --file, not both.");
  if (values.reply?.some((reply) => reply.trim() === "")) throw new UsageError("--reply needs some text.");
  const invocation = await invocationOf(values);
  const { issue, piped } = await chooseFeature(invocation, positionals, values.file);
  const given = [...(piped ?? []), ...(values.reply ?? []), ...(values.skip ? ["/skip"] : [])];
  const replies = piped || given.length > 0 ? given : null;

  const session = new Session(invocation, issue);
  const unused = await session.hold(() => {
    if (session.state.phase === "idle") session.post(`/brief${values.quick ? " --quick" : values.rtc ? " --rtc" : ""}`);
    return converse(session, replies);
  });
  if (unused.some((reply) => reply !== "/skip") && !session.terminal.stopping.aborted) {
    const advice = session.voice.render(`${session.voice.command("refine what should change")} amends the brief.`);
    session.terminal.note(`The interview was over before every reply was used. ${advice}`);
  }
  return finish(session, session.state.head !== null);
}
