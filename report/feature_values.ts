/** The values that trees see, in the user's terms. */
import type { Feature } from "../core/data/schema.ts";

export function categoryName(feature: Feature & { kind: "category" }, code: number): string {
  return feature.categories?.[code] ?? String(code);
}

export function dateOf({ origin }: Feature & { kind: "date" }, seconds: number): Date {
  return new Date(origin + 1000 * seconds);
}
