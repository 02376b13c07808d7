/** Captures the host of a URL, of a mail or SSH address, or one that stands alone. */
const ADDRESS =
  /\b(?:https?|ftp|wss?):\/\/(?:[^\s/@"'`]{1,200}@)?(\[[\da-f:]{2,45}\]|[\w.${}()-]{1,200})|\b\w{1,40}@([\w-]{1,63}\.[\w.-]{1,200})|(?<=\s)((?:[a-z\d-]{1,63}\.){1,5}(?:com|net|org|io|dev|xyz|invalid|example|test)|\d{1,3}(?:\.\d{1,3}){3})(?![\w-]|\.\w)/gi;
const LOCAL = /^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\]|host\.docker\.internal|[a-z][\w-]*|[\w.-]*\.localhost)$/;

/** The hosts that a text names, other than this machine, a service beside it, or a variable. */
export function outsideHosts(text: string): string[] {
  return [...text.matchAll(ADDRESS)]
    .map(([, url, mail, bare]) => (url ?? mail ?? bare ?? "").toLowerCase().replace(/[.)]{1,5}$/, ""))
    .filter((host) => host !== "" && !LOCAL.test(host) && !/^[${]/.test(host));
}

/** Whether a command names this machine and no other. */
export function staysLocal(text: string): boolean {
  return /\b(localhost|127\.0\.0\.1|0\.0\.0\.0)\b|\[::1\]/.test(text) && outsideHosts(text).length === 0;
}
