/** A branch of ours that `cleanup` found. */
export interface Leftover {
  branch: string;
  sha: string;
  /** Why it stays, or null when it can go. */
  kept: string | null;
}

export const KEPT = {
  underWay: "its feature is under way",
  unmerged: "it holds unmerged commits, and --unmerged deletes those too",
};
