import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { stringify } from "yaml";
import { CONFIG_PATH } from "../../src/documents/config.ts";
import { startSandbox } from "../../src/sandbox/sandbox.ts";
import { FOLDER, localProject } from "../local/support.ts";
import { succeeds } from "../proof/environment/support.ts";
import { briefwright } from "../support/cli.ts";
import { localRepository, temporaryFolder } from "../support/repository.ts";

// Every program that could change this machine is a scripted stand-in, which only notes that it was called.

const STAND_INS = ["sudo", "apt-get", "brew", "rustup", "conda", "pyenv", "systemctl"];

/** A person's home folder, and a PATH that starts with their `bin`. */
function personsMachine(files: Record<string, string> = {}) {
  const home = temporaryFolder();
  const called = join(temporaryFolder(), "called");
  const standIns = STAND_INS.map((name) => [`bin/${name}`, `#!/bin/sh\necho "${name} $*" >> ${called}\n`]);
  for (const [path, text] of Object.entries<string>({ ...Object.fromEntries(standIns), ...files })) {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), text);
    if (text.startsWith("#!")) chmodSync(join(home, path), 0o755);
  }
  const contents = () =>
    readdirSync(home, { recursive: true, encoding: "utf8" })
      .filter((path) => statSync(join(home, path)).isFile())
      .map((path) => `${path}: ${readFileSync(join(home, path), "utf8")}`)
      .sort();
  return {
    home,
    contents,
    calls: () => (existsSync(called) ? readFileSync(called, "utf8").trim().split("\n") : []),
    env: {
      HOME: home,
      PATH: `${home}/bin:${process.env.PATH}`,
      // `npm test` sets these to the real home folder's.
      npm_config_userconfig: `${home}/.npmrc`,
      NPM_CONFIG_USERCONFIG: `${home}/.npmrc`,
    },
  };
}

async function doctorRun(config: object, env: object, files = {}) {
  const { dir } = localRepository({ ...files, [CONFIG_PATH]: stringify(config) });
  const { commands } = (await briefwright(["doctor", "--run", "--json"], { cwd: dir, env })).json().rehearsal;
  const troubles = commands.filter(({ status }) => status !== "passed").map(({ name, output }) => `${name} ${output}`);
  return { commands, troubles };
}

describe("what would change the person's machine", () => {
  it("is skipped in setup, and doctor --run says so", async () => {
    const { env, calls } = personsMachine();
    const setup = [
      "sudo apt-get install -y libpq-dev",
      "apt-get -o Acquire::Retries=3 -qq update 2> /dev/null",
      "brew services start postgresql",
      "rustup default nightly",
      "rustup +stable component add clippy",
      "conda env update --file environment.yml",
      "conda run -n base pip install -e .",
      "pyenv global 3.13",
      "systemctl --user start redis",
      "head -c 300000 /dev/zero | sudo tee /etc/shop.conf",
    ];
    const { commands, troubles } = await doctorRun({ setup }, env);
    expect(commands.map(({ outcome }) => /^ran without `(.*)`/.exec(outcome)?.[1])).toEqual(
      setup.map((command) => command.replace(/.*\| | 2>.*/g, "")),
    );
    expect([troubles, calls()]).toEqual([[], []]);
  });

  it("is told from calls that only ask or run, and is run on a machine that may be changed", async () => {
    const { env, calls } = personsMachine();
    const setup = [
      "rustup default",
      "rustup toolchain list",
      "rustup run stable cargo install --path .",
      "brew --prefix",
    ];
    await doctorRun({ setup }, env);
    for (const variables of [{ RUNNER_ENVIRONMENT: "self-hosted" }, { BRIEFWRIGHT_DISPOSABLE: "1" }])
      await doctorRun({ setup: ["sudo true"] }, { ...env, ...variables });
    expect(calls()).toEqual([...setup, "sudo true", "sudo true"]);
  });

  it("is named when setup then fails", async () => {
    const { commands } = await doctorRun({ setup: ["sudo apt-get install shopd; shopd"] }, personsMachine().env);
    expect(commands[0].outcome).toMatch(/program is missing.*shopd.*ran without `sudo apt-get install shopd`/);
  });

  it("never passes as a check, and stops a run before any agent is paid", async () => {
    const { env, calls } = personsMachine();
    const files = { "check.sh": "sudo ./suite || exit 1\n" };
    const project = await localProject({ tasks: { T1: {} }, files, config: { checks: { tests: "sh check.sh" } } });
    const { exitCode, stdout } = await project.cli(["run", "--yes"], { env });
    expect([exitCode, project.worked(), calls()]).toEqual([1, [], []]);
    expect(stdout.replace(/\s+/g, " ")).toMatch(/not run on your own machine.*sudo \.\/suite.*BRIEFWRIGHT_DISPOSABLE/);
  });

  it("is skipped by run and by verify, which say so", async () => {
    const { env, calls } = personsMachine();
    const project = await localProject({ tasks: { T1: {} }, config: { setup: ["sudo apt-get install jq"] } });
    const said = expect.stringContaining("Setup ran without `sudo apt-get install jq`");
    expect(await project.cli(["run", "--yes"], { env })).toMatchObject({ exitCode: 0, stderr: said });
    project.git("switch", "--quiet", "-c", "by-hand");
    project.commit({ "notes/T1.txt": "finished\n" });
    const verify = ["verify", "--plan", `${FOLDER}/plan.md`, "--task", "T1", "--base", "main"];
    expect(await project.cli(verify, { env })).toMatchObject({ exitCode: 0, stdout: said });
    expect(calls()).toEqual([]);
  });

  it("is skipped by the sandbox's runner, whose steps install into a folder of the job's", async () => {
    const { env, calls, home } = personsMachine();
    const steps = [
      { uses: "actions/checkout@v4" },
      { run: "brew install jq\nnpm install --global --offline --no-audit ./tool" },
      { run: "own-tool" },
    ];
    const files = {
      ".github/workflows/briefwright.yml": stringify({
        on: "issues",
        jobs: { a: { "runs-on": "ubuntu-latest", steps } },
      }),
      "tool/package.json": '{ "name": "tool", "version": "1.0.0", "bin": { "own-tool": "a.js" } }',
      "tool/a.js": "#!/bin/sh\necho installed\n",
    };
    const sandbox = await startSandbox({ files, runnerEnv: { PATH: env.PATH, npm_config_prefix: home } });
    onTestFinished(sandbox.close);
    const headers = { authorization: `token ${sandbox.addUser("maintainer", "write")}` };
    await fetch(`${sandbox.apiUrl}/repos/${sandbox.repo}/issues`, { method: "POST", headers, body: '{"title":"A"}' });
    await sandbox.idle();
    const logs = sandbox.runs.flatMap(({ jobs }) => jobs.flatMap((job) => job.steps.map(({ log }) => log)));
    expect(logs.slice(1)).toMatchObject([
      expect.stringContaining("skipped `brew install jq`"),
      expect.stringContaining("installed"),
    ]);
    expect([calls(), existsSync(join(home, "bin/own-tool"))]).toEqual([[], false]);
  });
});

/** Scripted: each writes a program where the real tool's documentation says that it does. */
const installer = (folder) =>
  `#!/bin/sh\nto="${folder}"; mkdir -p "$to"; name=$(basename "$0")-tool; echo true > "$to/$name"; chmod +x "$to/$name"\n`;
const INSTALLERS = {
  "bin/pnpm": installer("${PNPM_HOME:-$HOME/.local/share/pnpm}"),
  "bin/dotnet": installer("${DOTNET_CLI_HOME:-$HOME}/.dotnet/tools"),
  "bin/composer": installer("${COMPOSER_HOME:-${XDG_CONFIG_HOME:-$HOME/.config}/composer}/vendor/bin"),
};

describe("the person's home folder", () => {
  it.each([
    ["in the usual places", {}],
    ["where variables have moved it", { XDG_CONFIG_HOME: "xdg", COMPOSER_HOME: "php", PNPM_HOME: "js" }],
  ])("is read but not changed, %s", async (_, moved: Record<string, string>) => {
    const settings = moved.XDG_CONFIG_HOME ?? ".config";
    const { env, home, contents } = personsMachine({
      ...INSTALLERS,
      ".npmrc": "fund=false\nlogs-max=0\nupdate-notifier=false\n",
      ".bashrc": "# theirs\n",
      ".local/bin/their-tool": "#!/bin/sh\n",
      ".dotnet/tools/old": "",
      "php/vendor/bin/old": "",
      "js/old": "",
      [`${settings}/composer/vendor/bin/old`]: "",
      [`${settings}/go/env`]: "GOPROXY=off\n",
      [`${settings}/other/settings`]: "theirs\n",
    });
    const before = contents();
    const xdg = '"${XDG_CONFIG_HOME:-$HOME/.config}"';
    const setup = [
      "pnpm add --global a && dotnet tool install --global a && composer global require a",
      "npm config set save-exact true",
      `echo GOFLAGS=-mod=mod >> ${xdg}/go/env && echo 'export A=1' >> ~/.bashrc && mkdir ~/new`,
      "echo true > ~/.local/bin/their-tool && echo true > ~/.local/bin/new-tool && chmod +x ~/.local/bin/*",
    ];
    const checks = {
      installed: "pnpm-tool && dotnet-tool && composer-tool && new-tool",
      settings: `grep -c 'fund=false\\|save-exact' ~/.npmrc | grep -x 2 && grep theirs ${xdg}/other/settings ~/.bashrc`,
    };
    const variables = Object.entries(moved).map(([name, path]) => [name, join(home, path)]);
    expect((await doctorRun({ setup, checks }, { ...env, ...Object.fromEntries(variables) })).troubles).toEqual([]);
    expect(contents()).toEqual(before);
  });

  it("gets no shim from corepack enable, and nor does Node's folder", async ({ skip }) => {
    skip(!succeeds("command -v corepack"), "needs Corepack");
    const real = execFileSync("sh", ["-c", "command -v corepack"], { encoding: "utf8" }).trim();
    const { env, contents } = personsMachine({ "bin/corepack": `#!/bin/sh\nexec ${real} "$@"\n` });
    const before = contents();
    const checks = { shim: 'test "$(command -v pnpm)" = "$npm_config_prefix/bin/pnpm"' };
    expect((await doctorRun({ setup: ["corepack enable"], checks }, env)).troubles).toEqual([]);
    expect(contents()).toEqual(before);
  });

  it("lends Maven its downloads, and gets nothing from mvn install (scripted)", async () => {
    const { env, contents } = personsMachine({
      ".m2/repository/test/shop/library/1.0/library.jar": "downloaded",
      ".m2/repository/test/shop/core/1.0/core.jar": "theirs",
      "bin/mvn": `#!/bin/sh -e
repository=\${MAVEN_OPTS#*-Dmaven.repo.local=}; cd "$repository/test/shop"
grep downloaded library/1.0/library.jar
for name in root core; do mkdir -p $name/1.0; echo ours > $name/1.0/$name.jar; done\n`,
    });
    const before = contents();
    const name = (artifact) => `<groupId>test.shop</groupId><artifactId>${artifact}</artifactId>`;
    const files = {
      "pom.xml": `<project>${name("root")}</project>`,
      "core/pom.xml": `<project><parent>${name("root")}</parent><dependencies>${name("library")}</dependencies><artifactId>core</artifactId></project>`,
    };
    expect((await doctorRun({ setup: ["mvn install"] }, env, files)).troubles).toEqual([]);
    expect(contents()).toEqual(before);
  });
});
