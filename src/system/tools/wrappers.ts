import { existsSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { basename, delimiter, isAbsolute, join } from "node:path";
import { runProcess, shellWord } from "../process.ts";

const CONTAINER_PROGRAMS = ["docker", "docker-compose", "podman"];
const LABEL = "briefwright.copy";
const COMPOSE_PROJECT = "com.docker.compose.project";
const COMPOSE_FOLDER = `${COMPOSE_PROJECT}.working_dir`;
const TIMEOUT_MS = 120_000;

export function findProgram(name: string, path = ""): string | null {
  const files = path.split(delimiter).flatMap((folder) => (isAbsolute(folder) ? [join(folder, name)] : []));
  const isProgram = (file: string): boolean =>
    existsSync(file) && statSync(file).isFile() && (statSync(file).mode & 0o111) !== 0;
  return files.find(isProgram) ?? null;
}

/** Puts a script in front of a program on PATH. `script` may change the arguments. */
export async function wrap(folder: string, name: string, path: string | undefined, script: string): Promise<void> {
  const program = findProgram(name, path);
  if (!program) return;
  await writeFile(join(folder, name), `#!/bin/sh\n${script}\nexec ${shellWord(program)} "$@"\n`, { mode: 0o755 });
}

/** Makes `go test` name each test. GOFLAGS would replace the repository's own flags, and reach `go build` too. */
export function wrapGo(folder: string, path: string | undefined): Promise<void> {
  const script = `case "$1 $2" in
  "test -C") where=$3; shift 3; set -- test -C "$where" -v "$@" ;;
  "test -C="*) where=$2; shift 2; set -- test "$where" -v "$@" ;;
  "test "*) shift; set -- test -v "$@" ;;
  "-C "*) if [ "$3" = test ]; then where=$2; shift 3; set -- -C "$where" test -v "$@"; fi ;;
esac`;
  return wrap(folder, "go", path, script);
}

/** A container is no child of the command that starts it, so it gets a label by which it can be found again. */
export async function wrapContainerPrograms(folder: string, path: string | undefined): Promise<void> {
  const label = `--label ${shellWord(`${LABEL}=${folder}`)}`;
  const labelling = `case "$1 $2" in
  "run "* | "create "*) verb=$1; shift; set -- "$verb" ${label} "$@" ;;
  "container run" | "container create" | "network create") noun=$1 verb=$2; shift 2; set -- "$noun" "$verb" ${label} "$@" ;;
esac`;
  for (const name of CONTAINER_PROGRAMS) {
    const note = `: > ${shellWord(join(folder, `${name.replace("-compose", "")}.used`))}`;
    await wrap(folder, name, path, name === "docker-compose" ? note : `${note}\n${labelling}`);
  }
}

/** The containers and networks that were made through one folder of wrappers, or by Compose from a file in the copy. */
export class Containers {
  constructor(
    private readonly wrappers: string,
    private readonly copy: string,
    private readonly env: Record<string, string>,
  ) {}

  /** A program that no command has used is never asked. */
  private get programs(): string[] {
    return CONTAINER_PROGRAMS.filter((name) => existsSync(join(this.wrappers, `${name}.used`)));
  }

  private async ask(program: string, args: string[]): Promise<string[]> {
    const { exitCode, stdout } = await runProcess(program, args, { cwd: "/", env: this.env, timeoutMs: TIMEOUT_MS });
    return exitCode === 0 ? stdout.split("\n").filter(Boolean) : [];
  }

  private async idsIn(program: string): Promise<string[]> {
    const format = `{{.ID}}\t{{.Label "${LABEL}"}}\t{{.Label "${COMPOSE_FOLDER}"}}`;
    const rows = (await this.ask(program, ["ps", "--all", "--format", format])).map((line) => line.split("\t"));
    const ours = rows.filter(
      ([, label, folder]) => label === this.wrappers || `${folder}/`.startsWith(`${this.copy}/`),
    );
    return ours.map(([id = ""]) => id);
  }

  async exist(): Promise<boolean> {
    for (const program of this.programs) if ((await this.idsIn(program)).length > 0) return true;
    return false;
  }

  /** Other named volumes stay: they may hold a person's own data. */
  async remove(): Promise<void> {
    const project = `${COMPOSE_PROJECT}=${basename(this.copy)}`;
    const labelled = [
      ["network", `${LABEL}=${this.wrappers}`],
      ["network", project],
      ["volume", project],
    ] as const;
    for (const program of this.programs) {
      const ids = await this.idsIn(program);
      if (ids.length > 0) await this.ask(program, ["rm", "--force", "--volumes", ...ids]);
      for (const [kind, label] of labelled) {
        const names = await this.ask(program, [kind, "ls", "--quiet", "--filter", `label=${label}`]);
        if (names.length > 0) await this.ask(program, [kind, "rm", ...names]);
      }
    }
  }
}
