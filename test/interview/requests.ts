// Made-up issues. The first line of each is its title.

export const clear = {
  "a feature in prose": `Add a --limit flag to the list command
On big workspaces \`notes list\` prints thousands of lines and I only want the newest few.

Add \`--limit N\`. With \`notes list --limit 5\` it prints the 5 newest notes.
Without the flag it prints all of them, as it does today.
\`--limit 0\` and \`--limit abc\` exit with status 2 and the message "limit must be a positive number".

Paging is out of scope. No new dependencies, please.`,
  "a feature with a checklist": `Let people archive a project
Finished projects clutter the sidebar, and deleting them loses their history.

## Acceptance criteria
- [ ] The project menu has an "Archive" entry
- [ ] An archived project disappears from the sidebar
- [ ] Settings lists archived projects, each with a "Restore" button
- [ ] Tasks in an archived project are read-only

## Out of scope
- Archiving several projects at once`,
  "a feature without code or headings": `Remember the last opened tab
Each time I open the settings dialog it starts on the General tab, and I nearly always want Shortcuts.
The dialog should open on whichever tab was open when it was last closed.
That should survive a restart of the app.
On first use it still opens on General.
If the remembered tab no longer exists, it opens on General too.
Other dialogs stay as they are.`,
  "an endpoint that touches sign-in": `Add an endpoint to revoke a session
People who lose a laptop have no way to sign it out.

\`DELETE /sessions/:id\` removes the session from the database and returns 204.
- The next request with that session's cookie gets 401.
- Someone else's session id returns 404, the same as an unknown id.
- Revoking the current session is allowed.

There is no UI for this yet; that is a separate issue.`,
  "a small function": `Add slugify()
We build URLs from titles in three places, each a little differently.
Add \`slugify(text: string): string\` to \`src/text.ts\`.

- \`slugify("Hello World")\` → \`"hello-world"\`
- \`slugify("  Crème brûlée! ")\` → \`"creme-brulee"\`
- \`slugify("")\` → \`""\`

Don't touch the three callers yet.`,
  "a feature in plain statements": `CSV export for the orders table
Our accountants copy the orders table into Excel by hand every month.
Put an "Export CSV" button above the table. Clicking it downloads the rows that match the current filters.
Columns: id, date, customer, total.
Dates in ISO 8601, totals with two decimals.
An empty result gives a file with just the header.`,
  "a user story": `Rate limit the login endpoint
As an operator I want failed logins to be limited so that passwords cannot be guessed.

Given 5 failed attempts for one account within 10 minutes
When a sixth attempt is made
Then the response is 429 with a Retry-After header

A successful login resets the counter. Keep the counters in memory, we have one instance.`,
  "a feature in a form": `[Feature]: health check
### Is your feature request related to a problem? Please describe.
Kubernetes has nothing to probe, so it keeps sending traffic to pods whose database connection is gone.

### Describe the solution you'd like
A GET /healthz route. It answers 200 with {"ok":true} when the database responds and 503 otherwise. It needs no authentication.

### Additional context
_No response_`,
  "a bug in an interface": `Dropdown stays open after pressing Escape
On the settings page, open the language dropdown and press Escape. The dropdown stays open and focus jumps to the top.
I'd expect it to close and focus to go back to the button, like the other dropdowns do.
Firefox 128 and Chrome 126, both on macOS.`,
  "a bug in Chinese": `登录后页面空白
复现步骤:
1. 打开 /login
2. 输入正确的账号密码
3. 点击登录
预期结果:跳转到首页
实际结果:页面空白,控制台报错 \`user is undefined\``,
  "a bug in a form": `Saving an empty title crashes the editor
### Steps to reproduce
1. Open any note
2. Delete the whole title
3. Press Ctrl+S

### Expected behavior
The note is saved as "Untitled".

### Actual behavior
The window goes blank with \`TypeError: Cannot read properties of null (reading 'trim')\`.

### Version
2.4.1 on Ubuntu`,
  "a bug in prose": `Cart total is off by a cent
When I put three items at 0.10 in the cart, the total shows 0.31.
It should show 0.30.

\`\`\`js
total([{ price: 0.1, quantity: 3 }]); // 0.31
\`\`\`

It looks like \`total\` in src/cart.js rounds up with Math.ceil.`,
  "a terse bug": `parseDuration drops the minutes
\`parseDuration("1h30m")\` returns 3600. It should return 5400.
\`parseDuration("30m")\` and \`parseDuration("1h")\` are right.`,
  "a bug with no word for it": `Dates show in UTC on the invoice
My account is set to Europe/Berlin. An order placed on 1 March at 00:30 appears on the invoice as 28 February.
The invoice should use the account's time zone, as the order page does.`,
  "a feature shown by example": `Add \`--json\` to \`status\`
I want to use the status in scripts.
\`\`\`
$ tool status --json
{"branch": "main", "dirty": false}
\`\`\`
Same exit codes as now. Errors go to stderr as plain text.`,
  "a typo": `Fix typo in README
In the Install section, "recieve" should be "receive".`,
  "a docs change": `Document the NOTES_HOME variable
The README never mentions \`NOTES_HOME\`, so people ask how to move their notes.
Add a "Data folder" section after "Install".
It should say that the default is \`~/.notes\` and that the folder is created on first use.
Include one example for bash and one for PowerShell.
No code changes.`,
  "a rename": `Rename getUsr to getUser
Rename \`getUsr\` in \`src/users.ts\` to \`getUser\` and update every caller.
It is internal, so no alias is needed. Behaviour stays the same and the existing tests must pass.`,
  "a version bump": `Bump the minimum Node version to 22
Set \`engines.node\` to \`>=22\` in package.json and remove Node 20 from the matrix in \`ci.yml\`.
Update the version in the README's Install section to match.`,
  "a bug in Spanish": `El total del carrito ignora el descuento
Pasos para reproducir:
1. Añadir un artículo de 100 € al carrito
2. Aplicar el cupón \`DIEZ\`
3. Abrir el resumen del pedido

Resultado esperado: el total es 90 €.
Resultado obtenido: el total sigue siendo 100 €.`,
  "a feature in German": `Option --quiet für den Export
Der Export schreibt derzeit für jede Datei eine Zeile, was unsere Cron-Mails flutet.
Mit \`notes export --quiet\` soll bei Erfolg nichts ausgegeben werden.
Fehler sollen weiterhin auf stderr erscheinen, mit Exit-Code 1.
Ohne die Option bleibt die Ausgabe unverändert.`,
  "a feature in Japanese": `一覧に --limit オプションを追加
現在 \`notes list\` はすべてのメモを表示するため、件数が多いと読みにくいです。

## 完了条件
- \`notes list --limit 5\` は新しい順に5件を表示する
- \`--limit 0\` は終了コード2を返す
- オプションなしの動作は変更しない`,
};

export const vague = {
  "a wish": "Add dark mode",
  "a complaint": "Make it faster\nThe app feels slow.",
  "a bare bug": "Login is broken\nIt doesn't work, please fix.",
  "an export": "Export\nWe need some way to export stuff.",
  "a service": "Integrate with Stripe\nWe should take payments.",
  "a docs wish": "Improve the docs",
  "a clean-up": "Refactor the backend\nIt's a mess.",
  "a pointer": "Do what we discussed\nSee #412 and https://example.com/notes",
  "a long ramble": `Rethink the dashboard
I have been thinking about the dashboard for a while and I feel it could be a lot better.
People say it is confusing and kind of clunky, and I tend to agree with them.
It should be more modern and it should feel intuitive.
Maybe some charts, or something like what other tools have?
It needs to be nicer on phones too, probably.
Not sure what the best approach is. Thoughts?`,
  "a list of nouns": "Add user management\n- users\n- roles\n- admin panel\n- audit log",
  "a wish in Spanish": "Mejorar la búsqueda\nDebería funcionar mejor.",
  "a bug in Japanese": "保存すると落ちる",
};

export const videoCall = "Add video calls\nTwo people in a room should be able to call each other.";

export const fullVideoCall = `Add one-to-one video calls
Two people in a room can call each other over WebRTC, so that they need no second tool.

- Pressing "Call" rings the other person within 2 seconds, and "Accept" shows both videos.
- Latency stays under 300 ms.
- On a poor link the call falls back to audio only, and a dropped call reconnects within 10 seconds.
- Only signed-in members of the room can join; anyone else gets 403.

Signalling goes over our existing WebSocket server, and we run coturn for TURN.
It must work in Chrome and Firefox. Group calls are out of scope. No new dependencies.`;
