import * as z from "zod";
import { FORMAT } from "../text/limits.ts";

/** A file that names no format is in format 1. */
export const formatSchema = z.number().int().positive().optional();

/** Why a document of this format cannot be read, or null if it can. */
export function newerFormat(format: number): string | null {
  if (!(format > FORMAT)) return null;
  return `This file is in format ${format}, and this Briefwright reads format ${FORMAT}. Update Briefwright.`;
}

/** Looks before the YAML is read, because a newer format may have keys that this release would call mistakes. */
export function newerFormatIn(yaml: string): string | null {
  return newerFormat(Number(/^["']?format["']?[ \t]*:[ \t"']*(\d+)/im.exec(yaml)?.[1]));
}
