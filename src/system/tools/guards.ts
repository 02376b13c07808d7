import { readFileSync, rmSync } from "node:fs";
import { wordSet } from "../../text/words.ts";
import { wrap } from "./wrappers.ts";

/** Set to 1 on a machine that commands may change, such as a container of another CI service. */
export const DISPOSABLE_VARIABLE = "BRIEFWRIGHT_DISPOSABLE";
/** Names the file in which a guard notes what it skips. Without it a guard fails, so that no check passes unrun. */
export const SKIP_VARIABLE = "BRIEFWRIGHT_SKIPPED";

/** A guard's lines of output. */
export const REFUSED = /^Briefwright refused `.*`, since it would change this machine\.$/;
const SKIPPED = /^Briefwright skipped `(.*)`, since it would change this machine\.$/;

const CHANGES = "install, reinstall, uninstall, remove, update, upgrade";

/**
 * The programs whose changes no variable can send elsewhere, and the words with which such a call starts, flags apart.
 * They are patterns of the shell.
 */
const GUARDED: [programs: string, calls: string][] = [
  ["sudo doas su pkexec add-apt-repository apt-key locale-gen", ""],
  [
    "apt apt-get aptitude dnf yum zypper apk",
    `${CHANGES}, add, del, in, purge, autoremove, build-dep, *-upgrade, clean`,
  ],
  ["brew port snap flatpak pecl pear", `${CHANGES}, tap ?*, link, unlink, bundle, services *start, services stop`],
  ["dpkg rpm", "*.deb, *.rpm"],
  ["pacman nix-env", "?*"],
  ["systemctl launchctl", "start, stop, restart, enable, disable, load, unload"],
  ["service", "* start, * stop, * restart"],
  ["rustup", `${CHANGES}, default ?*, set, self, override set, * add, * remove, toolchain *install, toolchain link`],
  ["conda mamba micromamba", `${CHANGES}, create, init, clean, env create, env update, env remove, run *install`],
  ["pyenv rbenv nodenv goenv asdf mise volta fnm", `${CHANGES}, global ?*, default ?*, use, plugin add`],
  ["poetry uv", "self add, self remove, self update, self install"],
  ["composer", "self-update, selfupdate"],
  ["bun deno", "upgrade"],
  ["dotnet", "workload install, workload restore, workload update, dev-certs"],
  ["mvn", "*install-file"],
];

function scriptFor(program: string, calls: string): string {
  const patterns = calls.split(", ").map((call) => (call ? `${call} `.replaceAll(" ", "\\ ") : "") + "*");
  return `words=
for word; do case $word in -* | +* | *=*) ;; *) words="$words$word " ;; esac; done
case $words in ${patterns.join(" | ")})
  call=$(printf %s "${program} $*" | tr '\\n' ' ' | cut -c 1-200)
  note="\\\`$call\\\`, since it would change this machine."
  if [ -z "$${SKIP_VARIABLE}" ]; then printf 'Briefwright refused %s\\n' "$note" >&2; exit 126; fi
  printf 'Briefwright skipped %s\\n' "$note" >> "$${SKIP_VARIABLE}"
  # A program that writes into this one must not fail for want of a reader.
  if [ -p /dev/stdin ]; then head -c 50000000 > /dev/null; fi
  exit 0 ;;
esac`;
}

/** Puts a guard in front of each of these programs that the machine has. */
export async function guardMachine(folder: string, path: string | undefined): Promise<void> {
  for (const [programs, calls] of GUARDED)
    for (const program of wordSet(programs)) await wrap(folder, program, path, scriptFor(program, calls));
}

/** What guards have noted in the file since it was last asked for, as lines to add to a command's output. */
export function takeSkipped(file: string): string {
  try {
    return `\n${readFileSync(file, "utf8")}`;
  } catch {
    return "";
  } finally {
    rmSync(file, { force: true });
  }
}

/** The calls that an output says were skipped. */
export function skippedIn(output: string): string[] {
  return [...new Set(output.split("\n").flatMap((line) => SKIPPED.exec(line)?.[1] ?? []))];
}
