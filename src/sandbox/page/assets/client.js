// Runs in the browser. The server renders every page; this keeps the page current and sends its forms.

const POLL_MS = 800;
const STOPPED = "The sandbox does not answer. Has it been stopped?";
const alertBox = document.getElementById("alert");
const draftKey = (field) => `${location.pathname} ${field.name}`;
const draftFields = (root) => root.querySelectorAll(".composer:not([data-frozen]) [name]:is(textarea, input)");
let shownVersion = null;
let latestRequest = 0;

function warn(message) {
  alertBox.textContent = message;
  alertBox.hidden = !message;
}

function localiseTimes(root) {
  for (const time of root.querySelectorAll("time"))
    time.textContent = new Date(time.dateTime).toLocaleTimeString([], { timeStyle: "short" });
}

const keyOf = (node) => `${node.nodeName} ${node.getAttribute?.("id") ?? ""}`;

/** Changes only what differs, so that typed text, focus, selections and unfolded sections stay as they are. */
function morph(current, wanted) {
  if (current.nodeType !== Node.ELEMENT_NODE) {
    if (current.nodeValue !== wanted.nodeValue) current.nodeValue = wanted.nodeValue;
    return;
  }
  // An editor must keep naming the version that it started from.
  if (current.hasAttribute("data-frozen")) return;
  for (const name of new Set([...current.getAttributeNames(), ...wanted.getAttributeNames()])) {
    // These two are the reader's: what they unfolded, and the size they dragged a box to.
    if (name === "open" || name === "style") continue;
    if (!wanted.hasAttribute(name)) current.removeAttribute(name);
    else if (current.getAttribute(name) !== wanted.getAttribute(name))
      current.setAttribute(name, wanted.getAttribute(name));
  }
  morphChildren(current, Array.from(wanted.childNodes));
}

/** Moving a node would take the focus from it, so nodes are only added and removed. Those with an id are kept. */
function morphChildren(parent, wanted) {
  const wantedKeys = new Set(wanted.map(keyOf));
  const oldKeys = new Set(Array.from(parent.childNodes, keyOf));
  const isKept = (node) => node.getAttribute?.("id") && wantedKeys.has(keyOf(node)) && oldKeys.has(keyOf(node));
  let cursor = parent.firstChild;
  const dropWhile = (isStale) => {
    while (cursor && isStale(cursor)) {
      const stale = cursor;
      cursor = cursor.nextSibling;
      stale.remove();
    }
  };
  for (const node of wanted) {
    if (isKept(node)) dropWhile((old) => keyOf(old) !== keyOf(node));
    if (cursor && keyOf(cursor) === keyOf(node)) {
      morph(cursor, node);
      cursor = cursor.nextSibling;
    } else parent.insertBefore(node, cursor);
  }
  dropWhile(() => true);
}

async function documentOf(response) {
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

function show(page) {
  const box = document.getElementById("composer");
  const wasAtEnd = box && box.getBoundingClientRect().bottom <= innerHeight;
  const posts = document.querySelectorAll(".post").length;
  localiseTimes(page);
  document.title = page.title;
  morph(document.getElementById("live"), page.getElementById("live"));
  // Someone at the end of the thread follows it. Anyone reading further up is left there.
  if (wasAtEnd && document.querySelectorAll(".post").length > posts) box.scrollIntoView({ block: "nearest" });
}

async function refresh() {
  const request = ++latestRequest;
  try {
    const response = await fetch(location.pathname);
    const version = response.headers.get("etag");
    const page = version && version !== shownVersion ? await documentOf(response) : null;
    if (alertBox.textContent === STOPPED) warn("");
    if (!page || request !== latestRequest) return;
    shownVersion = version;
    show(page);
  } catch {
    warn(STOPPED);
  }
}

async function send(form, submitter) {
  const body = new URLSearchParams(new FormData(form, submitter));
  const response = await fetch(form.action, { method: "POST", body });
  if (!response.ok) return warn((await documentOf(response)).getElementById("problem")?.textContent ?? "Refused.");
  warn("");
  for (const field of form.querySelectorAll("textarea, input:not([type=hidden])")) {
    // What was typed while the form was on its way is the start of the next one.
    const sent = body.get(field.name);
    if (field.value.startsWith(sent)) field.value = field.value.slice(sent.length);
  }
  saveDrafts();
  if (response.url === form.action) await refresh();
  else location.assign(response.url);
}

/** A half-typed comment also survives a visit to the brief. */
function saveDrafts() {
  for (const field of draftFields(document)) sessionStorage.setItem(draftKey(field), field.value);
}

const sending = new WeakSet();
document.addEventListener("submit", (event) => {
  const form = event.target;
  event.preventDefault();
  if (sending.has(form)) return;
  sending.add(form);
  void send(form, event.submitter)
    .catch(() => warn(STOPPED))
    .finally(() => sending.delete(form));
});

document.addEventListener("click", ({ target }) => {
  if (target === alertBox) warn("");
  const reply = target.closest("[data-reply]")?.dataset.reply;
  const box = document.querySelector("#composer textarea");
  if (!reply || !box) return;
  // Another suggestion is replaced, but never the reader's own words.
  const isOwn =
    box.value.trim() &&
    ![...document.querySelectorAll("[data-reply]")].some((offer) => offer.dataset.reply === box.value);
  box.value = isOwn ? `${box.value.trimEnd()}\n${reply}` : reply;
  saveDrafts();
  box.focus();
  box.form.scrollIntoView({ block: "nearest" });
});

document.addEventListener("click", ({ target }) => {
  const form = target.dataset?.line && target.closest(".card").querySelector(".line-comment form");
  if (!form) return;
  form.parentElement.open = true;
  form.elements.line.value = target.dataset.line;
  form.elements.body.focus();
});

document.addEventListener("keydown", ({ key, ctrlKey, metaKey, target }) => {
  if (key === "Enter" && (ctrlKey || metaKey)) target.form?.querySelector("button.primary")?.click();
});
document.addEventListener("input", saveDrafts);

for (const field of draftFields(document)) field.value ||= sessionStorage.getItem(draftKey(field)) ?? "";
localiseTimes(document);
for (;;) {
  await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  if (!document.hidden) await refresh();
}
