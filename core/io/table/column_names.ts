import { DataError } from "../../base/errors.ts";
import { show } from "../../base/text.ts";

/** Columns are bound by name, so a name that is needed must lead to one column. */
export function checkDistinct(names: readonly string[], place: string): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) {
      throw new DataError(`${place}: two columns are named ${show(name)}. Rename one of them.`);
    }
    seen.add(name);
  }
}
