import * as z from "zod";

const fieldSchema = z.object({
  name: z.string(),
  /** Empty if the brief does not say. */
  type: z.string(),
  optional: z.boolean().default(false),
  /** The brief says outright that the field goes. */
  removed: z.boolean().default(false),
});

const entitySchema = z.object({
  name: z.string(),
  /** The brief says that it lists only some of the fields. */
  partial: z.boolean().default(false),
  fields: z.array(fieldSchema),
});

const endpointSchema = z.object({
  method: z.string(),
  path: z.string(),
  /** What the brief says it is for, which tells a changed method from a second endpoint on the same path. */
  purpose: z.string().default(""),
  /** What the brief says outright about it, if anything. */
  change: z.enum(["added", "removed"]).optional(),
});

export const contractsSchema = z.object({ entities: z.array(entitySchema), endpoints: z.array(endpointSchema) });

export type Field = z.infer<typeof fieldSchema>;
export type Entity = z.infer<typeof entitySchema>;
export type Endpoint = z.infer<typeof endpointSchema>;
export type Contracts = z.infer<typeof contractsSchema>;
