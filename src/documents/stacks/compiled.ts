import { type Detector, type Folder, mentioned } from "./toolchain.ts";

const GRADLE_FILES = ["build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"];
const JVM_TOOLS = "Spring Quarkus Micronaut JUnit TestNG Checkstyle Spotless";

function jvmLanguage(folder: Folder): string {
  return folder.has(/\.kt$/) && !folder.has(/\.java$/) ? "Kotlin" : "Java";
}

export const goStack: Detector = {
  manifests: ["go.mod"],
  detect(folder) {
    if (!folder.has("go.mod")) return null;
    const tools = mentioned(folder.read("go.mod"), "gin chi cobra gorm grpc testify");
    return {
      language: "Go",
      tools,
      setup: ["go mod download"],
      test: "go test ./...",
      lint: "go vet ./...",
      types: "go build ./...",
    };
  },
};

export const rustStack: Detector = {
  manifests: ["Cargo.toml"],
  detect(folder) {
    if (!folder.has("Cargo.toml")) return null;
    const manifest = folder.read("Cargo.toml");
    const scope = /^\[workspace\]/m.test(manifest) ? " --workspace" : "";
    return {
      language: "Rust",
      tools: ["cargo", ...mentioned(manifest, "tokio axum actix clap serde sqlx")],
      setup: ["cargo fetch"],
      test: `cargo test${scope}`,
      lint: `cargo clippy${scope}`,
      types: `cargo check${scope}`,
    };
  },
};

export const mavenStack: Detector = {
  manifests: ["pom.xml"],
  detect(folder) {
    if (!folder.has("pom.xml")) return null;
    const maven = `${folder.has("mvnw") ? "./mvnw" : "mvn"} -B`;
    const tools = mentioned(folder.read("pom.xml"), JVM_TOOLS);
    const linter = tools.find((tool) => tool === "Spotless" || tool === "Checkstyle");
    return {
      language: jvmLanguage(folder),
      tools: ["Maven", ...tools],
      setup: [],
      test: `${maven} test`,
      lint: linter && `${maven} ${linter.toLowerCase()}:check`,
      types: `${maven} compile`,
    };
  },
};

export const gradleStack: Detector = {
  manifests: GRADLE_FILES,
  detect(folder) {
    if (!GRADLE_FILES.some(folder.has)) return null;
    const gradle = folder.has("gradlew") ? "./gradlew" : "gradle";
    const tools = mentioned(GRADLE_FILES.map(folder.read).join("\n"), JVM_TOOLS);
    const lint = tools.includes("Spotless") ? `${gradle} spotlessCheck` : undefined;
    return { language: jvmLanguage(folder), tools: ["Gradle", ...tools], setup: [], test: `${gradle} test`, lint };
  },
};

export const dotnetStack: Detector = {
  manifests: ["global.json"],
  detect(folder) {
    // With several solutions or projects in a folder, dotnet must be told which. The shortest name is the main one.
    const [target] = [/^((src|source)\/)?[\w.-]+\.slnx?$/i, /^[\w.-]+\.[cf]sproj$/].flatMap((pattern) =>
      folder.list(pattern).sort((first, second) => first.length - second.length),
    );
    if (!target) return null;
    return {
      language: folder.has(/\.cs$/) || !folder.has(/\.fs$/) ? "C#" : "F#",
      tools: [".NET"],
      setup: [`dotnet restore ${target}`],
      test: folder.has(/(test|spec)[^/]*\.[cf]sproj$/i) ? `dotnet test ${target}` : undefined,
      types: `dotnet build ${target}`,
    };
  },
};
