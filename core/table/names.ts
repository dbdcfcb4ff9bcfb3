import { DataError } from "../base/errors.ts";
import type { Place } from "../base/place.ts";
import { show } from "../base/text.ts";

/** Column names: which are the same but for spaces or letter case, and what some give away. */

export function foldName(name: string): string {
  return name.trim().normalize().toLowerCase();
}

/**
 * The name in `present` for each of `wanted` that has one. An exact match wins. Of the names that
 * are left, two match if they fold alike and no third one does.
 */
export function matchNames(
  wanted: Iterable<string>,
  present: Iterable<string>,
): Map<string, string> {
  const matches = new Map<string, string>();
  const unclaimed = new Set(present);
  const unmatched: string[] = [];
  for (const name of new Set(wanted)) {
    if (unclaimed.delete(name)) matches.set(name, name);
    else unmatched.push(name);
  }
  if (unmatched.length === 0) return matches;
  const candidates = Map.groupBy(unclaimed, foldName);
  for (const [folded, names] of Map.groupBy(unmatched, foldName)) {
    const found = candidates.get(folded);
    if (names.length === 1 && found?.length === 1) matches.set(names[0], found[0]);
  }
  return matches;
}

const IDENTIFIER = /(^|[\W_])(id|uuid|guid|index|key|row|rownum|no|nr|number)$|^unnamed/i;

const CAMEL_IDENTIFIER = /[a-z](Id|ID)$/;

export function isIdentifierName(name: string): boolean {
  return IDENTIFIER.test(name) || CAMEL_IDENTIFIER.test(name);
}

/** What pandas calls an index without a name, as it writes it and as it reads it back. */
export function isIndexName(name: string): boolean {
  return /^(?:__index_level_\d+__|Unnamed: 0(?:\.\d+)*)$/.test(name);
}

/** Columns are bound by name, so a name that is needed must lead to one column. */
export function checkDistinct(names: readonly string[], at: Place): void {
  const seen = new Set<string>();
  for (const column of names) {
    if (seen.size < seen.add(column).size) continue;
    throw new DataError(`two columns are named ${show(column)}. Rename one of them.`, {
      code: "duplicate_column",
      at,
      column,
    });
  }
}
