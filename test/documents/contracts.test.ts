import { describe, expect, test } from "vitest";
import { contractBreaks } from "../../src/documents/memory/breaks.ts";
import { contractsOf } from "../../src/documents/memory/contracts.ts";
import { readBrief } from "../../src/documents/read-brief.ts";

const read = (text) => contractsOf(readBrief(`# Users\n\n## Interface contracts\n\n${text}\n`).value!);
const breaks = (...texts) => {
  const known = texts.slice(0, -1).map((text, index) => ({ issue: index + 1, contracts: read(text) }));
  return contractBreaks(read(texts.at(-1)), known).map(({ message }) => message);
};
const routes = (text) => read(text).endpoints.map(({ method, path }) => `${method} ${path}`);

/** Each writes an entity from its fields' names and types. */
const each = (fields, write, gap = "\n") => fields.map(([name, type]) => write(name, type)).join(gap);
const pairs = (fields) => each(fields, (name, type) => `${name}: ${type}`, ", ");
const fence = (language, code) => `\`\`\`${language}\n${code}\n\`\`\``;
const ENTITY_STYLES = {
  "inline braces": (f) => `- \`User { ${pairs(f)} }\``,
  "braces in a sentence": (f) => `We store a \`User\` as \`{ ${pairs(f)} }\`.`,
  "braces after a bold name": (f) => `**User**: \`{ ${pairs(f)} }\``,
  "braces under a heading": (f) => `### User\n\n${fence("", `{\n${each(f, (n, t) => `  ${n}: ${t}`)}\n}`)}`,
  "a JSON shape": (f) => `User:\n\n${fence("json", `{\n${each(f, (n, t) => `  "${n}": "${t}"`, ",\n")}\n}`)}`,
  "a TypeScript interface": (f) =>
    fence(
      "ts",
      `export interface User {\n${each(f, (n, t) => `  /** It's kept. */\n  readonly ${n}: ${t}; // ok`)}\n}`,
    ),
  "a TypeScript type": (f) => fence("ts", `type User = { ${each(f, (n, t) => `${n}: ${t}`, "; ")} };`),
  "a brace on its own line": (f) => fence("ts", `interface User\n{\n${each(f, (n, t) => `  ${n}: ${t};`)}\n}`),
  "a Go struct": (f) => fence("go", `type User struct {\n${each(f, (n, t) => `\t${n}\t${t} \`json:"${n}"\``)}\n}`),
  "a Rust struct": (f) =>
    fence("rust", `#[derive(Debug)]\npub struct User {\n${each(f, (n, t) => `    pub ${n}: ${t},`)}\n}`),
  "a Prisma model": (f) =>
    fence("prisma", `model User {\n${each(f, (n, t) => `  ${n}   ${t}  @unique`)}\n  @@index([id])\n}`),
  "a GraphQL type": (f) => fence("graphql", `type User implements Node {\n${each(f, (n, t) => `  ${n}: ${t}!`)}\n}`),
  "a Java class": (f) => fence("java", `public class User {\n${each(f, (n, t) => `  private final ${t} ${n};`)}\n}`),
  "a C# class": (f) => fence("cs", `public class User\n{\n${each(f, (n, t) => `  public ${t} ${n} { get; set; }`)}\n}`),
  "a protobuf message": (f) => fence("proto", `message User {\n${each(f, (n, t) => `  ${t} ${n} = 1;`)}\n}`),
  "a zod schema": (f) => fence("ts", `const User = z.object({ ${each(f, (n, t) => `${n}: z.${t}()`, ", ")} });`),
  "a Python class": (f) =>
    fence("python", `@dataclass\nclass User(Base):\n${each(f, (n, t) => `    ${n}: ${t}  # kept`)}`),
  "an SQL table": (f) =>
    fence("sql", `CREATE TABLE users (\n${each(f, (n, t) => `  ${n} ${t} NOT NULL,`)}\n  PRIMARY KEY (id)\n);`),
  YAML: (f) => fence("yaml", `User:\n${each(f, (n, t) => `  ${n}: ${t}`)}`),
  "words in pairs": (f) => `- User: ${each(f, (n, t) => `${n} ${t}`, ", ")}`,
  "a constructor": (f) => `- \`User(${pairs(f)})\``,
  "one line": (f) => `- User: ${each(f, (n, t) => `${n} (${t})`, ", ")}`,
  "a sentence": (f) => `A User has ${each(f, (n, t) => `\`${n}\` (${t})`, ", ").replace(/, (?!.*, )/, " and ")}.`,
  "a lower-case table": (f) => `- Table \`users\`: ${each(f, (n, t) => `\`${n}\` (${t})`, ", ")}`,
  "nested bullets": (f) => `- **User**\n${each(f, (n, t) => `  - \`${n}\`: ${t}, shown in the profile`)}`,
  "bullets with dashes": (f) => `### Entity: User\n\n${each(f, (n, t) => `* **${n}** — ${t}`)}`,
  "bullets with types in brackets": (f) =>
    `**User model:**\n${each(f, (n, t) => `- \`${n}\` (${t}, required): as typed`)}`,
  "a described entity": (f) => `- **User**: a person who can sign in\n${each(f, (n, t) => `    - ${n}: ${t}`)}`,
  "dotted names": (f) => each(f, (n, t) => `- \`User.${n}: ${t}\``),
  "a table": (f) =>
    `#### User\n\n| Field | Type | Notes |\n|---|---|---|\n${each(f, (n, t) => `| \`${n}\` | \`${t}\` | kept |`)}`,
  "a table without outer bars": (f) => `User\n\nField | Type\n--- | ---\n${each(f, (n, t) => `${n} | ${t}`)}`,
  "a table of entities": (f) => `| Entity | Field | Type |\n|-|-|-|\n${each(f, (n, t) => `| User | ${n} | ${t} |`)}`,
  "a table with a row for each entity": (f) => `| Entity | Fields |\n|-|-|\n| User | ${pairs(f)} |`,
  "a name in another script": (f) => `- \`Пользователь { ${pairs(f)} }\``,
};
const [id, email, age] = [
  ["id", "string"],
  ["email", "string"],
  ["age", "number"],
];

describe.each(Object.entries(ENTITY_STYLES))("an entity written as %s", (style, write) => {
  const before = write([id, email, age]);

  test("is read", () => {
    const found = read(before).entities.map(({ fields }) => fields.map(({ name, type }) => [name, type]));
    expect(found).toEqual([[id, email, age]]);
  });

  test("breaks when a type changes, and not when a field is added", () => {
    expect(breaks(before, write([id, email, ["age", "string"]]))).toEqual([
      expect.stringContaining(".age changes type from number to string."),
    ]);
    expect(breaks(before, write([id, email, age, ["admin", "boolean"]]))).toEqual([]);
  });

  test("breaks when a field is left out, unless each field stands alone", () => {
    const expected = style === "dotted names" ? [] : [expect.stringContaining(".age is removed")];
    expect(breaks(before, write([id, email]))).toEqual(expected);
  });
});

const USER = "- `User { id: string, email: string, age: number, tags: string[], role: 'a' | 'b' }`";

test.each([
  "- Remove `User.age`",
  "- Drop the `age` field from `User`.",
  "- Delete `age` from the `User` model",
  "- `User.age` is removed.",
  "- `User.age` will be dropped, since nobody reads it",
  "- `User` no longer has `age`.",
  "- ~~`User.age`~~",
  "- Rename `User.age` to `years`",
  "- `User.age` is renamed to `years`",
  "- User\n  - age (removed)",
  "- User\n  - ~~age: number~~",
  fence("ts", "interface User {\n  // ...\n  age: number; // removed\n}"),
  fence("diff", " interface User {\n   id: string\n-  age: number\n+  born: Date\n }"),
  "- The `age` field of `User` is removed",
])("a removed field is a break: %j", (text) => {
  expect(breaks(USER, text)).toEqual(["User.age is removed."]);
});

test.each([
  "- `User.age: string`",
  "- `User.age`: number → string",
  "- `User.age` changes from `number` to `string`",
  "- `User.age` becomes a `string`",
  "- `User.age` is now a string.",
  "- Change `User.age` to `string`",
  "- Add `age: string` to `User`",
  "- User\n  - age: string (was number)",
  fence("diff", " interface User {\n-  age: number\n+  age: string\n }"),
])("a changed type is a break: %j", (text) => {
  expect(breaks(USER, text)).toEqual(["User.age changes type from number to string."]);
});

test.each([
  USER,
  "- `User { nickname: string }`",
  "- `User { id: string, nickname: string, ... }`",
  "- `User` gains `{ id: string, nickname: string }`",
  "- User (new fields)\n  - id: string\n  - nickname: string",
  "- User\n  - id: string\n  - nickname: string\n  - other fields are unchanged",
  "- User\n  - age: how old they are\n  - nickname: string",
  "- `User.tags: Array<string>`\n- `User.role: 'b'|'a'`\n- `User.email: str`",
  "- `User.age` is now hidden",
  "- `Order { id: number }`",
  "- `User.age` is not removed.",
  "- `User.age` is shown in the profile",
  "- `User.delete(id: string): void`",
  "- `GET /me` returns User `{ id, email }`",
  fence("ts", 'const user = User { id: "u1", age: 3 }'),
  `Example User:\n\n${fence("json", '{ "id": "u1", "age": 31 }')}`,
])("this breaks no field: %j", (text) => {
  expect(breaks(USER, text)).toEqual([]);
});

test("a response, a function and prose hold no entity", () => {
  const text = "- `discount(cents: number): number`\n- Response: `{ id: string }`\n- Note: keep it small, simple";
  expect(read(`${text}\n- Roles: admin, guest\n\nBehaviour:\n- retries: none`).entities).toEqual([]);
});

test("a default value is no part of a type", () => {
  const python = fence("python", "class User:\n    tags: list[str] = []");
  expect(read(python).entities[0].fields).toMatchObject([{ name: "tags", type: "list[str]" }]);
});

test.each([
  "- `PUT /users/:id`",
  "1. **PUT** `/users/:id` saves a user.",
  "### PUT /users/:id",
  "- put /users/:id",
  "- `PUT /users/:id?notify=1` → 200",
  "- `PUT https://example.com/users/:id`",
  "- `/users/:id` (PUT)",
  "- Send a PUT request to `/users/:id`.",
  "- Path: `/users/:id`\n- Method: `PUT`",
  "- Method: PUT, path: /users/:id",
  "| Method | Path |\n|-|-|\n| PUT | `/users/:id` |",
  "| Path | Method |\n|-|-|\n| /users/:id | PUT |",
  fence("http", "PUT /users/:id HTTP/1.1\nAccept: application/json"),
  fence("js", 'app.put("/users/:id", save);'),
  fence("yaml", "paths:\n  /users/:id:\n    put:\n      summary: Save"),
])("an endpoint is read from %j", (text) => {
  expect(routes(text)).toEqual(["PUT /users/:id"]);
});

test.each([
  ["PUT /users/:id", "PATCH /users/{userId}", "PUT /users/:id changes method to PATCH."],
  ["PUT /users/:id", "PATCH /users/:id (was PUT)", "PUT /users/:id changes method to PATCH."],
  ["GET /search", "GET → POST /search", "GET /search changes method to POST."],
  ["GET /search", "`/search` changes from GET to POST", "GET /search changes method to POST."],
  ["GET /search", "`POST /search` replaces `GET /search`", "GET /search changes method to POST."],
  ["GET /search", "Replace `GET /search` with `POST /search`", "GET /search changes method to POST."],
  ["GET /search", "Change `GET /search` to `POST /search`", "GET /search changes method to POST."],
  ["GET /search", "`GET /search` becomes `POST`", "GET /search changes method to POST."],
  ["GET /search", "~~GET /search~~ POST /search", "GET /search changes method to POST."],
  ["GET /search: find books", "POST /search - Find books", "GET /search changes method to POST."],
  ["GET /search", "Remove `GET /search`", "GET /search is removed."],
  ["GET /search", "`GET /search` is removed; use `GET /books`", "GET /search is removed."],
])("after %j, %j is a break", (before, after, message) => {
  expect(breaks(`- ${before}`, `- ${after}`)).toEqual([message]);
});

test.each([
  ["GET /users", "POST /users"],
  ["GET /users → User[]", "POST /users → User"],
  ["GET /users/:id → 200", "DELETE /users/:id → 200"],
  ["GET /users/:id returns 200 with the user", "PUT /users/:id returns 200 with the user"],
  ["GET /users/:id (admin only)", "DELETE /users/:id (admin only)"],
  ["POST /users: create a user", "PATCH /users: rename many users at once"],
  ["PUT /users/:id", "PUT, PATCH /users/:id"],
  ["PUT /users/:id", "PATCH /users/:id (new)"],
  ["DELETE /users/:id", "DELETE /users/:id: the user is removed"],
  ["DELETE /users/:id", "| DELETE | /users/:id | Remove |"],
  ["GET /users", "POST /users takes the shape from GET /users"],
  ["GET /users", "POST /users/search"],
])("after %j, %j is no break", (before, after) => {
  expect(breaks(`- ${before}`, `- ${after}`)).toEqual([]);
});

test("a confirmed break becomes the contract, and the next break names its feature", () => {
  const history = [USER, "- `User.age: string`"].map((text, index) => ({ issue: index + 7, contracts: read(text) }));
  expect(contractBreaks(read("- `User.age: string`"), history)).toEqual([]);
  expect(contractBreaks(read("- `User.age: number`"), history)).toEqual([
    { issue: 8, message: "User.age changes type from string to number." },
  ]);
});

test("an inner object may grow, but not change", () => {
  const before = "`User { address: { city: string } }`";
  expect(breaks(before, "`User { address: { city: string, zip: string } }`")).toEqual([]);
  expect(breaks(before, "`User { address: { city: number } }`")).toEqual([
    "User.address.city changes type from string to number.",
  ]);
});

test("a migration changes a table's columns", () => {
  const table = "`CREATE TABLE loans (id uuid PRIMARY KEY, fee numeric(8, 2), note text)`";
  const after = (change) => breaks(table, fence("sql", `ALTER TABLE loans ${change};`));
  expect(after("DROP COLUMN note")).toEqual(["loans.note is removed."]);
  expect(after("ALTER COLUMN fee TYPE int")).toEqual(["loans.fee changes type from numeric(8, 2) to int."]);
  expect(after("ADD COLUMN due date, ALTER COLUMN note SET NOT NULL, DROP CONSTRAINT note")).toEqual([]);
});
