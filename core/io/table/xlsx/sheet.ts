/** Finds the sheet that is asked for. It is the only file that calls the workbook library. */
import { readXlsx, type Sheet } from "hucre/xlsx";
import { DataError, inform, UsageError, warnOnConsole } from "../../../base/errors.ts";
import { show, showList } from "../../../base/text.ts";
import type { ReadOptions } from "../../../table/table.ts";
import type { Source } from "../source/source.ts";

export interface OpenSheet extends Sheet {
  /** True where days count from 1904, as in workbooks from old Macs. */
  readonly from1904: boolean;
}

export async function openSheet(
  source: Source,
  wanted: string | number | undefined,
  { onWarning = warnOnConsole }: ReadOptions,
): Promise<OpenSheet> {
  const { path: file } = source;
  const bytes = await source.read(0, source.size);
  const listed: { name: string; hidden: boolean }[] = [];
  await readXlsx(bytes, {
    sheets({ name, hidden, veryHidden }) {
      listed.push({ name, hidden: !!(hidden || veryHidden) });
      return false;
    },
  });
  const names = listed.map(({ name }) => name);

  async function read(index: number): Promise<OpenSheet> {
    const { sheets, dateSystem } = await readXlsx(bytes, { sheets: [index], readStyles: true });
    return { ...sheets[0], from1904: dateSystem === "1904" };
  }

  if (wanted !== undefined) {
    const index = positionOf(wanted, names);
    if (index in names) return await read(index);
    throw new UsageError(
      (option) =>
        `${file} has no sheet ${show(wanted)}. Its sheets are ${showList(names)}: ` +
        `pass one of them, as in ${option("sheet", names[0])}.`,
      { code: "bad_option", file },
    );
  }
  const shown = listed.flatMap(({ hidden }, index) => hidden ? [] : [index]);
  for (const index of shown) {
    const sheet = await read(index);
    if (!sheet.rows.some((row) => row.some((cell) => cell !== null && cell !== ""))) continue;
    if (shown.length > 1) {
      inform(
        onWarning,
        (option) =>
          `${file}: reading the sheet ${show(sheet.name)}, of ${showList(names)}. ` +
          `Pass ${option("sheet")} for another.`,
        { code: "sheet_chosen", file },
      );
    }
    return sheet;
  }
  throw new DataError(`${file} is empty. Expected a sheet with a header and rows.`, {
    code: "no_rows",
    file,
  });
}

/** The command gives a number as text, and a sheet may be named "2024": a name comes first. */
function positionOf(wanted: string | number, names: readonly string[]): number {
  if (typeof wanted === "number") return wanted - 1;
  const named = names.findIndex((name) => name.toLowerCase() === wanted.toLowerCase());
  return named < 0 && /^\d+$/.test(wanted) ? Number(wanted) - 1 : named;
}
