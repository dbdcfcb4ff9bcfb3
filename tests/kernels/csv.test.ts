import { test } from "vitest";
import * as twins from "./twins/csv.ts";
import { forSizes } from "../support/property.ts";
import { type Random, times } from "../support/random.ts";
import { expectTwin } from "../support/run_kernel.ts";

const encode = (text: string) => new TextEncoder().encode(text);

const PIECES = [
  ...["a", "12.5", "é", " ", "\t", ",", ",", ",", ";", "\n", "\n", "\r\n", "\r", "x".repeat(40)],
  ...[",".repeat(70), ',"j\n"",k\n,""l\n",'],
  ...[',"b",', ', "c,d" ,', ',"e\r\n""f""\rg"\n', ',"h" i,', '5"', ',"",'],
];

test("splitRecords finds the cells, lines and blank records of any text, in parts of any size", () => {
  forSizes({ runs: 150, small: 60, large: [1000] }, (size, random) => {
    const text = encode(
      times(size, () => random.chance(Math.min(0.02, 1 / size)) ? '"' : random.pick(PIECES)).join(
        "",
      ),
    );
    expectTwin("splitRecords", twins.splitRecords, {
      text,
      delimiter: random.pick([44, 44, 44, 59, 9]),
      last: random.chance(),
      starts: text.length + 2,
      records: 3 * (text.length + 1),
      found: 2,
      partBytes: random.pick([1, 2, 7, 64, 300]),
    }, {
      view: ({ starts, records, found }) => ({
        found,
        records: records.subarray(0, 3 * found[0] + 2),
        starts: starts.subarray(0, records[3 * found[0]] + 1),
      }),
    });
  });
});

/** Halfway cases, the ends of the exact path and of the range, and what is nearly a number. */
const EDGES = [
  ...["9007199254740992", "9007199254740993", "9007199254740993.0000000001", "1e22", "1e23"],
  ...["4503599627370496.5", "4503599627370497.5", "4503599627370496.501", "9999999999999999999"],
  ...["18446744073709551616", "2.2250738585072011e-308", "4.9e-324", "2.4e-324", "2.5e-324"],
  ...["1.7976931348623158e308", "1.7976931348623159e308", "1e9999", "1e-99999", "-0", "-0.0e5"],
  ...["9999999999999999", "-9007199254740995", ".999999999999999", "999999999999999.", "-.", "-.0"],
  ...["", " ", ".", "-", "+.5", "5.", "1e", "1e+", "e5", "007", "-007", "00.5", "0", "0x1F", "1_0"],
  ...[
    "1.2.3",
    "1.2345678:",
    "1.234/56789",
    "1 2",
    "NA",
    "inf",
    '"',
    '""',
    '"3.5"',
    " 4 ",
    "5\r",
    "1".repeat(65),
  ],
];

function anyCell(random: Random): string {
  const digits = (most: number) =>
    times(random.integer(1, most), () => random.integer(0, 9)).join("");
  return random.pick([
    () => random.pick(EDGES),
    () => String(random.real(-1, 1) * 10 ** random.integer(-30, 30)),
    () => `${random.pick(["", "-", "+"])}${digits(8)}.${digits(12)}`,
    () => `${random.pick(["", "-"])}${digits(17)}`,
    () =>
      digits(17).replace(
        new RegExp(`(?<=^.{${random.integer(0, 16)}})`),
        random.pick([...".,-/:"]),
      ),
    () => `${digits(21)}${random.pick(["", "e", "E-", "e+"])}${digits(2)}`,
  ])();
}

/** Columns that have no spellings, no fraction or nothing beyond float32, and columns of anything. */
const COLUMNS: ((random: Random) => string)[] = [
  (random) => String(random.integer(-99, 99)),
  (random) => String(random.integer(-99, 99) / 4),
  (random) => String(2 ** 24 + random.integer(0, 1)),
  (random) => random.chance(0.01) ? "0.1" : random.pick(["1", ""]),
  ...times(4, () => anyCell),
];

test.each([[3, [127, 128, 129, 3000]], [35, [300]]])(
  "scanColumns gives numbers the double that Number() does, and groups the other cells (%i columns)",
  (width, large) => {
    forSizes({ large, runs: 6 }, (rows, random) => {
      const makers = times(width, () => random.pick(COLUMNS));
      const numbers = times(width, () => random.pick([0, 1, 2, 2, 3, 3]));
      const cells = times(width * rows, (i) => {
        const cell = makers[i % width](random);
        return numbers[i % width] === 3 && random.chance(0.9) ? cell.replace(".", ",") : cell;
      });
      let end = 0;
      const positions = times(width - 1, (i) => width - 1 - i);
      expectTwin("scanColumns", twins.scanColumns, {
        cells: {
          text: encode(cells.join(";")),
          starts: [0, ...cells.map((cell) => end += cell.length + 1)],
          rows: times(rows, (row) => random.chance(0.02) ? 0xffff_ffff : width * row),
        },
        columns: positions.flatMap((position) => [position, numbers[position]]),
        values: rows * positions.length,
        codes: rows * positions.length,
        spellings: 2 * rows * positions.length,
        found: 4 * positions.length,
      });
    });
  },
);
