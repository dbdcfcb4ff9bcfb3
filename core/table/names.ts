/** Column names that differ only in the spaces around them, or in letter case. */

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
