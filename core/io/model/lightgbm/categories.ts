/** The categories of a data frame's columns, which LightGBM's Python package appends to a model. */
import { type Dictionary, INT64 } from "../xgboost/categories.ts";
import type { Block } from "./block.ts";

/**
 * By feature. The file does not say whose each list is, so the result is undefined unless the lists
 * pair off with the categorical features. Ordered categories, which train as numbers, do not.
 */
export function readDictionaries(tail: string, header: Block): Map<number, Dictionary> | undefined {
  const lists = readLists(tail, header);
  if (lists.length === 0) return new Map();
  const listed = /^\[categorical_feature: ([\d,]+)\]/m.exec(tail)?.[1].split(",") ?? [];
  const columns = listed.map(Number).sort((a, b) => a - b);
  if (lists.length !== columns.length) return undefined;
  const seenCodes = header.has("feature_infos") ? header.words("feature_infos") : [];
  const fits = (column: number, i: number): boolean =>
    !seenCodes[column]?.split(":").some((code) => Number(code) >= lists[i].length);
  if (!columns.every(fits)) return undefined;
  return new Map(lists.map((list, i) => {
    const numberType = list.length > 0 && list.every(Number.isSafeInteger) ? INT64 : undefined;
    return [columns[i], { categories: list.map(String), numberType }];
  }));
}

function readLists(tail: string, header: Block): unknown[][] {
  if (/^parameters:/m.test(tail) && !tail.includes("end of parameters")) {
    header.fail('it is cut short: there is no line "end of parameters"', "damaged_file");
  }
  let lists: unknown;
  try {
    lists = JSON.parse(/^pandas_categorical:(.*)/m.exec(tail)?.[1] ?? "null") ?? [];
  } catch {
    header.fail("its pandas_categorical is cut short, or is not JSON", "damaged_file");
  }
  const plain = (list: unknown): boolean =>
    Array.isArray(list) && list.every((it) => typeof it !== "object");
  return Array.isArray(lists) && lists.every(plain)
    ? lists
    : header.fail("its pandas_categorical is not lists of values");
}
