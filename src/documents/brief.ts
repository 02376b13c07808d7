import * as z from "zod";

export const modeSchema = z.enum(["standard", "quick", "rtc"]);
export const prioritySchema = z.enum(["critical", "high", "medium", "low"]);
export const workTypeSchema = z.enum(["feature", "bug", "refactor", "docs", "chore"]);

export type Mode = z.infer<typeof modeSchema>;
export type Priority = z.infer<typeof prioritySchema>;
export type WorkType = z.infer<typeof workTypeSchema>;

/** The brief's sections in the order they are written, with their headings. */
export const briefHeadings = {
  intent: "Intent",
  goal: "Goal",
  non_goals: "Non-goals",
  constraints: "Constraints",
  preferences: "Preferences",
  non_functional: "Non-functional requirements",
  criteria: "Acceptance criteria",
  contracts: "Interface contracts",
  test_infrastructure: "Test infrastructure",
  research: "Research plan",
  assumptions: "Assumptions",
  prior_attempts: "Prior attempts",
} as const;

export type BriefSection = Exclude<keyof typeof briefHeadings, "criteria">;

export const proseSections = Object.keys(briefHeadings).filter((key) => key !== "criteria") as BriefSection[];

export const criterionSchema = z.object({ id: z.string(), text: z.string(), done: z.boolean().default(false) });
export type Criterion = z.infer<typeof criterionSchema>;

export interface Brief {
  issue: number | null;
  title: string;
  type: WorkType;
  priority: Priority;
  mode: Mode;
  criteria: Criterion[];
  /** Markdown per section. A topic that nobody discussed is absent. */
  sections: Partial<Record<BriefSection, string>>;
  /** Text that stands outside the known sections. */
  notes?: string;
}

/** The sections that the agent of a task is shown. */
export const TASK_SECTIONS = [
  "intent",
  "goal",
  "non_goals",
  "constraints",
  "preferences",
  "non_functional",
  "contracts",
  "test_infrastructure",
  "assumptions",
  "prior_attempts",
] as const;
