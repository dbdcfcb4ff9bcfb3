import type { Table } from "../../../../core/table/table.ts";

/** The cells of a table by column name, with categories as their text and missing as null. */
export function cells(table: Table): Record<string, (number | string | null)[]> {
  return Object.fromEntries(table.columns.map((column) => [
    column.name,
    Array.from(column.values, (value) => {
      if (Number.isNaN(value)) return null;
      return column.kind === "category" ? column.categories[value] : value;
    }),
  ]));
}
