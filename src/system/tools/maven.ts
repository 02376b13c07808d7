import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { userInfo } from "node:os";
import { join } from "node:path";
import { createMirror } from "./mirror.ts";

type Variables = Record<string, string>;

const textOf = (file: string): Promise<string> =>
  readFile(file, "utf8").then(
    (text) => text.replace(/<!--.*?-->/gs, ""),
    () => "",
  );
const valueIn = (xml: string, tag: string): string | undefined =>
  new RegExp(`<${tag}>\\s*([^<]+?)\\s*</`).exec(xml)?.[1];

function accountHome(): string {
  try {
    return userInfo().homedir;
  } catch {
    // A container may run as a user who has no account.
    return "/";
  }
}

/** The folder of a local repository to which `mvn install` writes this project. Its whole group, if the name is computed. */
function folderOf(pom: string): string[] {
  const own = pom.replace(/<(parent|dependencies|dependencyManagement|build|reporting|profiles)>.*?<\/\1>/gs, "");
  const group = valueIn(own, "groupId") ?? valueIn(/<parent>.*?<\/parent>/s.exec(pom)?.[0] ?? "", "groupId");
  const name = valueIn(own, "artifactId") ?? "$";
  return group ? [[...group.split("."), ...(name.includes("$") ? [] : [name])].join("/")] : [];
}

/**
 * A local Maven repository in `folder` that has the person's downloads, but its own place for the project's artifacts.
 * Java does not follow HOME, and Maven can chain two repositories only since 3.9.
 */
export async function privateMaven(
  folder: string,
  { copy, paths, commands, env }: { copy: string; paths: string[]; commands: string; env: Variables },
): Promise<Variables> {
  const setting = (name: string): Variables => ({ [name]: `${env[name] ?? ""} -Dmaven.repo.local=${folder}`.trim() });
  const forGradle = /ToMavenLocal/.test(commands) ? setting("GRADLE_OPTS") : {};
  const poms = paths.filter((path) => /(^|\/)pom\.xml$/.test(path));
  if (poms.length === 0) return forGradle;
  // The sandbox's jobs have an empty HOME.
  const home = env.HOME && existsSync(join(env.HOME, ".m2")) ? env.HOME : accountHome();
  const named = valueIn(await textOf(join(home, ".m2/settings.xml")), "localRepository");
  const theirs = named?.replace(/\$\{(user\.home|env\.HOME)\}/, () => home) ?? join(home, ".m2/repository");
  const own: string[] = [];
  for (const path of poms) own.push(...folderOf(await textOf(join(copy, path))));
  await createMirror(theirs, folder, own);
  return { ...forGradle, ...setting("MAVEN_OPTS") };
}
