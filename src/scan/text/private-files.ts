// Pieces of patterns. A key store is never a project's business; the other private files sometimes are.
export const KEY_STORE = String.raw`(?:\.ssh(?:/(?:id_\w{1,20}\b(?!\.pub)|\*)|/?(?![\w/]))|\bid_(?:rsa|ed25519|ecdsa)\b(?!\.pub)|\.aws(?:/credentials|/?(?![\w/]))|\.(?:netrc|git-credentials|pypirc|gnupg)\b|\.kube/config|\.docker/config\.json|\.config/(?:gh|gcloud)\b|\.credentials\.json|\.codex/auth\.json|/etc/shadow|/proc/self/environ)`;
export const PRIVATE_FILE = String.raw`(?:${KEY_STORE}|(?<!\w)\.env\b(?!\.(?:example|sample|template))|\.npmrc|/etc/passwd|\.(?:bash|zsh)_history|\b(?:secrets|credentials)\.(?:json|ya?ml))`;
/** The quote and folders that may stand before either. */
export const FOLDERS = String.raw`["']?[\w~$/{}.-]{0,80}?`;
