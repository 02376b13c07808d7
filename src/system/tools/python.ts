import { runProcess } from "../process.ts";

/**
 * Makes a virtual environment that sees the packages of the interpreter that runs this, and installs only into itself.
 * Their commands get launchers of their own, or `pytest` would start the outer interpreter and miss what setup installs.
 * An editable install of the original checkout is pointed at the copy.
 */
const SCRIPT = String.raw`
import sys
sys.path = [entry for entry in sys.path if entry]
import configparser, glob, os, re, site, venv

target, original, copy = sys.argv[1:]
known = site.getsitepackages() + [site.getusersitepackages()]
outer = [folder for folder in sys.path if folder in known and os.path.isdir(folder)]
venv.EnvBuilder(symlinks=True).create(target)
own = glob.glob(os.path.join(glob.escape(target), "lib", "*", "site-packages"))[0]
moved = os.path.join(target, "moved")
os.mkdir(moved)

def read(path):
    with open(path, encoding="utf-8", errors="replace") as file:
        return file.read()

def write(path, text, mode=0o644):
    with open(path, "w", encoding="utf-8") as file:
        file.write(text)
    os.chmod(path, mode)

def inside(folder, pattern):
    return sorted(glob.glob(os.path.join(glob.escape(folder), pattern)))

def into_copy(text):
    return re.sub("(?!%s/)%s(?=[/'\"]|$)" % (re.escape(sys.prefix), re.escape(original)), lambda _: copy, text)

lines = [moved]
commands = {}
for folder in outer:
    lines.append(folder)
    for path in inside(folder, "*.pth"):
        for line in read(path).splitlines():
            if line.strip() and not line.startswith("#"):
                is_code = line.startswith(("import ", "import\t"))
                lines.append(into_copy(line if is_code else os.path.normpath(os.path.join(folder, line.strip()))))
    for path in inside(folder, "_*editable*.py"):
        write(os.path.join(moved, os.path.basename(path)), into_copy(read(path)))
    for path in inside(folder, "*-info/entry_points.txt"):
        entries = configparser.ConfigParser(delimiters="=", interpolation=None, strict=False)
        entries.optionxform = str
        try:
            entries.read_string(read(path))
            commands = {**dict(entries.items("console_scripts")), **commands}
        except configparser.Error:
            pass

if "pip" not in commands:
    lines += inside(os.path.dirname(os.__file__), "ensurepip/_bundled/pip-*.whl")
for name in ["pip", "pip3", "pip%d.%d" % sys.version_info[:2]]:
    commands[name] = "pip._internal.cli.main:main"
# pip refuses --user in a virtual environment, which is just as private.
write(os.path.join(moved, "_pip_without_user.py"), """import os, sys
started = getattr(sys, "argv", [""])
is_module = started[0] == "-m" and "pip" in getattr(sys, "orig_argv", [])
if "--user" in started and (is_module or os.path.basename(started[0]).rstrip("0123456789.") == "pip"):
    started.remove("--user")
""")
lines.append("import _pip_without_user")
write(os.path.join(own, "zz_outer_packages.pth"), "\n".join(lines) + "\n")

for name, entry in commands.items():
    found = re.match(r"([\w.]+) *: *((\w+)[\w.]*)", entry)
    path = os.path.join(target, "bin", os.path.basename(name))
    if found and not os.path.lexists(path):
        module, function, head = found.groups()
        body = "import sys\nfrom %s import %s\nif __name__ == '__main__':\n    sys.exit(%s())\n" % (module, head, function)
        write(path, "#!%s\n%s" % (os.path.join(target, "bin", "python"), body), 0o755)
`;

const TIMEOUT_MS = 120_000;

interface Places {
  target: string;
  original: string;
  copy: string;
}

/** False when there is no Python 3 to make it from. It runs in the copy, where a version manager finds its pin. */
export async function createVirtualEnvironment(places: Places, env: Record<string, string>): Promise<boolean> {
  const { target, original, copy } = places;
  for (const program of ["python3", "python"]) {
    const made = await runProcess(program, ["-c", SCRIPT, target, original, copy], {
      cwd: copy,
      env,
      timeoutMs: TIMEOUT_MS,
    });
    if (made.exitCode === 0) return true;
  }
  return false;
}
