import type { Probot } from "probot";

/** The Probot app function. Its handler resolves only when the work that an event calls for is done. */
export default function briefwright(probot: Probot): Promise<void>;

/** Catches up on missed events in every repository that the app is installed on, and resolves when that is done. */
export function sweep(probot: Probot): Promise<void>;
