import { type Detector, type Folder, mentioned } from "./toolchain.ts";

const REQUIREMENTS = ["requirements.txt", "requirements-dev.txt", "requirements-test.txt"];
const MANIFESTS = ["pyproject.toml", "setup.py", "setup.cfg", "Pipfile", ...REQUIREMENTS];

const MANAGERS = [
  { name: "uv", lock: "uv.lock", install: "uv sync --all-extras" },
  { name: "poetry", lock: "poetry.lock", install: "poetry install" },
  { name: "pipenv", lock: "Pipfile", install: "pipenv install --dev" },
];

function pipSetup(folder: Folder): string[] {
  const project = folder.read("pyproject.toml");
  const extras = project.split("[project.optional-dependencies]")[1]?.split("\n[")[0] ?? "";
  const extra = /^(dev|tests?) *=/m.exec(extras)?.[1];
  const isPackage = folder.has("setup.py") || /^\[(project|build-system)\]/m.test(project);
  return [
    ...REQUIREMENTS.filter(folder.has).map((name) => `python -m pip install -r ${name}`),
    ...(isPackage ? [`python -m pip install -e ${extra ? `".[${extra}]"` : "."}`] : []),
  ];
}

export const pythonStack: Detector = {
  manifests: MANIFESTS,
  detect(folder) {
    if (!MANIFESTS.some(folder.has)) return null;
    const tools = mentioned(
      MANIFESTS.map(folder.read).join("\n"),
      "Django Flask FastAPI SQLAlchemy pydantic pytest ruff flake8 mypy pyright",
    );
    const manager = MANAGERS.find(({ lock }) => folder.has(lock));
    const firstOf = (...options: [boolean, string][]): string | undefined => {
      const command = options.find(([applies]) => applies)?.[1];
      return command && (manager ? `${manager.name} run ${command}` : command);
    };
    return {
      language: "Python",
      tools: [manager?.name ?? "pip", ...tools],
      setup: manager ? [`pipx install ${manager.name}`, manager.install] : pipSetup(folder),
      test: firstOf(
        [tools.includes("pytest") || folder.has(/(^|\/)(pytest\.ini|conftest\.py)$/), "python -m pytest"],
        [folder.has("manage.py"), "python manage.py test"],
        [folder.has(/^tests\/test[^/]*\.py$/), "python -m unittest discover -s tests"],
        [folder.has(/^test[^/]*\.py$/), "python -m unittest"],
      ),
      lint: firstOf([tools.includes("ruff"), "ruff check ."], [tools.includes("flake8"), "flake8"]),
      types: firstOf([tools.includes("mypy"), "mypy ."], [tools.includes("pyright"), "pyright"]),
    };
  },
};
