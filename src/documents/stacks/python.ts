import { type PythonPackages, pythonPackages } from "./python-packages.ts";
import { type Detector, type Folder, mentioned } from "./toolchain.ts";

const FOR_DEVELOPMENT = ["dev", "develop", "development", "test", "tests", "testing", "lint", "typing", "types"];
const REQUIREMENTS = [
  "requirements.txt",
  ...["dev", "development", "local", "test", "tests", "testing"].flatMap((use) => [
    `requirements-${use}.txt`,
    `requirements_${use}.txt`,
    `${use}-requirements.txt`,
    `requirements/${use}.txt`,
  ]),
];
const MANIFESTS = ["pyproject.toml", "setup.py", "setup.cfg", "Pipfile", ...REQUIREMENTS];
const SETTINGS = ["tox.ini", "mypy.ini", ".mypy.ini", "ruff.toml", ".ruff.toml"];

/** A way to install the project, with text that names what is then installed. */
interface Installation {
  manager: string;
  setup: string[];
  installed: string;
}

function locked(folder: Folder, { base, extras, groups }: PythonPackages): Installation | undefined {
  const installed = JSON.stringify([base, extras, groups, folder.read("Pipfile")]);
  const allGroups = Object.keys(groups).some((name) => name !== "dev") ? " --all-groups" : "";
  const allExtras = Object.keys(extras).length > 0 ? " --all-extras" : "";
  const isPoetry = folder.has("poetry.lock") || /^\[tool\.poetry[.\]]/m.test(folder.read("pyproject.toml"));
  if (folder.has("uv.lock")) return { manager: "uv", setup: [`uv sync${allExtras}${allGroups}`], installed };
  if (isPoetry) return { manager: "poetry", setup: [`poetry install${allExtras}${allGroups}`], installed };
  if (folder.has("pdm.lock")) return { manager: "pdm", setup: ["pdm install --group :all"], installed };
  return folder.has("Pipfile") ? { manager: "pipenv", setup: ["pipenv install --dev"], installed } : undefined;
}

function withPip(folder: Folder, packages: PythonPackages): Installation {
  const files = REQUIREMENTS.filter(folder.has);
  const extras = FOR_DEVELOPMENT.filter((name) => name in packages.extras);
  const groups = FOR_DEVELOPMENT.filter((name) => name in packages.groups);
  const isPackage = folder.has("setup.py") || /^\[(project|build-system)\]/m.test(folder.read("pyproject.toml"));
  const installs = [
    ...files.map((name) => `-r ${name}`),
    ...(isPackage ? [`-e ${extras.length > 0 ? `".[${extras.join(",")}]"` : "."}`] : []),
    // pip has known groups only since 25.1.
    ...(groups.length > 0 ? ['"pip>=25.1"', groups.map((name) => `--group ${name}`).join(" ")] : []),
  ];
  const installed = [
    packages.base,
    ...files.map(folder.read),
    ...extras.map((name) => packages.extras[name]),
    ...groups.map((name) => packages.groups[name]),
  ];
  return {
    manager: "pip",
    setup: installs.map((what) => `python -m pip install ${what}`),
    installed: installed.join(" "),
  };
}

/** The checking tools that have settings here. */
function configured(folder: Folder): string[] {
  const settings = ["pyproject.toml", "setup.cfg", "tox.ini"].map(folder.read).join("\n");
  return ["pytest", "ruff", "flake8", "mypy", "pyright"].filter(
    (tool) =>
      new RegExp(`^\\[(tool[.:])?${tool}[.\\]]`, "m").test(settings) ||
      folder.has(new RegExp(`^\\.?${tool}(\\.ini|\\.toml|config\\.json)?$`)),
  );
}

function testTool(folder: Folder, isInstalled: boolean): string | undefined {
  if (isInstalled) return "pytest";
  if (/^\[testenv\]/m.test(folder.read("tox.ini"))) return "tox";
  if (folder.has("manage.py")) return "django";
  // It also runs what was written for unittest, while unittest finds nothing that was written for it.
  return folder.has(/(^|\/)(test[^/]*|[^/]*_test)\.py$/) ? "pytest" : undefined;
}

/** A path on the command line would override the files that mypy's settings name. */
function mypyCommand(folder: Folder): string {
  const settings = ["pyproject.toml", "setup.cfg", "mypy.ini", ".mypy.ini"].map(folder.read).join("\n");
  const section = /^\[(?:tool\.)?mypy\][^]*?(?=^\[|$(?![^]))/m.exec(settings)?.[0] ?? "";
  if (/^(files|packages|modules) *=/m.test(section)) return "mypy";
  return folder.has(/^src\/.*\.py$/) ? "mypy src" : "mypy .";
}

export const pythonStack: Detector = {
  manifests: [...MANIFESTS, ...SETTINGS],
  detect(folder) {
    if (!MANIFESTS.some(folder.has)) return null;
    const packages = pythonPackages(folder.read);
    const { manager, setup, installed } = locked(folder, packages) ?? withPip(folder, packages);
    const present = mentioned(installed, "Django Flask FastAPI SQLAlchemy pydantic pytest ruff flake8 mypy pyright");
    const wanted = [...present, ...configured(folder)];
    const test = testTool(folder, present.includes("pytest"));
    const [lint, types] = [
      ["ruff", "flake8"],
      ["mypy", "pyright"],
    ].map((choices) => choices.find((tool) => wanted.includes(tool)));
    const lacking = [test, lint, types].flatMap((tool) =>
      !tool || tool === "django" || present.includes(tool) ? [] : tool,
    );
    const commands: Record<string, string> = {
      pytest: "python -m pytest",
      tox: "tox -e py",
      django: "python manage.py test",
      ruff: "ruff check .",
      mypy: mypyCommand(folder),
    };
    const prefix = manager === "pip" ? "" : `${manager} run `;
    const commandOf = (tool: string | undefined): string | undefined => tool && prefix + (commands[tool] ?? tool);
    const install = manager === "uv" ? "uv pip install --python .venv" : `${prefix}python -m pip install`;
    return {
      language: "Python",
      tools: [manager, ...present, ...lacking],
      setup: [...setup, ...(lacking.length > 0 ? [`${install} ${lacking.join(" ")}`] : [])],
      test: commandOf(test),
      lint: commandOf(lint),
      types: commandOf(types),
    };
  },
};
