/** Rows as real drivers give them. The expected values are those that the SQL spells. */
import { DuckDBInstance } from "@duckdb/node-api";
import { PGlite } from "@electric-sql/pglite";
import Decimal from "decimal.js";
import pl from "nodejs-polars";
import { afterAll, describe, expect, test } from "vitest";
import { Dataset } from "../../../mod.ts";
import { treesOf } from "../../support/models.ts";
import { scratchFile } from "../../support/scratch.ts";
import { failureOf, memorise, QUIET, scores } from "../../support/taught.ts";

const postgres = new PGlite();
const duckdb = await (await DuckDBInstance.create()).connect();
afterAll(async () => {
  duckdb.closeSync();
  await postgres.close();
});

/** A column `x` of the literals and then a null, with the labels 0, 10, 20 and so on. */
function select(type: string, literals: readonly string[]): string {
  const rows = [...literals, "NULL"].map((it, row) => `(CAST(${it} AS ${type}), ${10 * row})`);
  return `SELECT * FROM (VALUES ${rows.join(", ")}) AS t(x, y)`;
}

/** The rows must train the trees of the plain values, and each must be scored like its value. */
async function expectValues(
  rows: object[],
  values: readonly unknown[],
  options = {},
  read = Dataset.fromRows,
) {
  const plain = [...values, null].map((x, row) => ({ x, y: 10 * row }));
  const labels = plain.map(({ y }) => y);
  const reference = await memorise(Dataset.fromRows(plain, { label: "y" }));
  const booster = await memorise(read(rows, { label: "y", ...QUIET, ...options }));
  expect(booster.features).toEqual(reference.features);
  expect(treesOf(booster)).toEqual(treesOf(reference));
  expect(rows.flatMap((row) => scores(booster, [row], { unseenCategory: "error" }))).toEqual(
    labels,
  );
  expect(scores(booster, plain)).toEqual(labels);
}

const dates = (...texts: string[]) => texts.map((text) => new Date(text));
const UUIDS = ["123e4567-e89b-12d3-a456-426614174000", "00000000-0000-0000-0000-000000000001"];

const SHARED = [
  ["NUMERIC(12, 2)", ["25.21", "-3", "1000000.5"], [25.21, -3, 1000000.5]],
  ["NUMERIC(12, 3)", ["1.234", "10.5"], [1.234, 10.5]],
  ["BIGINT", ["7", "-2", "9007199254740993"], [7, -2, 2 ** 53]],
  ["FLOAT8", ["0.5", "-1e20"], [0.5, -1e20]],
  ["BOOLEAN", ["true", "false"], [true, false]],
  ["TEXT", ["'NA'", "'Oslo'"], ["NA", "Oslo"]],
  ["UUID", UUIDS.map((it) => `'${it}'`), UUIDS],
  ["DATE", ["'2024-01-31'", "'1999-12-01'"], dates("2024-01-31", "1999-12-01")],
  [
    "TIMESTAMPTZ",
    ["'2024-01-31 09:30:00+02'", "'2024-01-31 09:30:00.5+00'"],
    dates("2024-01-31T07:30Z", "2024-01-31T09:30:00.5Z"),
  ],
] as const;

const INTERVALS = ["'1 day 2 hours'", "'-90 seconds'", "'3 days'", "'14 months'", "'0.25 seconds'"];
const TIMES = ["'09:30:00'", "'00:00:01.5'"];

async function secondsIn(intervals: readonly string[]): Promise<number[]> {
  const list = intervals.map((it) => `EXTRACT(EPOCH FROM INTERVAL ${it})::float8`).join(", ");
  return (await postgres.query(`SELECT ARRAY[${list}] AS seconds`)).rows[0].seconds;
}

const fromPostgres = async (sql: string) => (await postgres.query(sql)).rows;
const fromDuckdb = async (sql: string) => (await duckdb.runAndReadAll(sql)).getRowObjects();

describe.each([["PGlite", fromPostgres], ["DuckDB", fromDuckdb]])("%s", (_, query) => {
  test.each(SHARED)("%s", async (type, literals, values) => {
    await expectValues(await query(select(type, literals)), values);
  });

  test("a list is refused by name, with an option that solves it", async () => {
    const rows = await query("SELECT ARRAY[1, 2] AS tags, 1 AS x");
    expect(await failureOf(() => Dataset.fromRows(rows)))
      .toMatchObject({ code: "bad_column", message: expect.stringContaining('ignore: ["tags"]') });
    expect(Dataset.fromRows(rows, { ignore: ["tags"] }).features).toEqual(["x"]);
  });
});

describe("PGlite", () => {
  test.each([["INTERVAL", INTERVALS], ["TIME", TIMES]])(
    "%s is text, which `numeric` makes seconds",
    async (type, literals) => {
      await expectValues(await fromPostgres(select(type, literals)), await secondsIn(literals), {
        numeric: ["x"],
      });
    },
  );

  test("whole NUMERIC values are text, which `numeric` makes numbers", async () => {
    await expectValues(await fromPostgres(select("NUMERIC", ["12", "7"])), [12, 7], {
      numeric: ["x"],
    });
  });

  test("MONEY", async () => {
    await expectValues(await fromPostgres(select("MONEY", ["1200.5", "-3"])), [1200.5, -3]);
  });

  test("JSONB is read by path", async () => {
    const values = [{ plan: { seats: 2 } }, { plan: { seats: 5 } }];
    const literals = values.map((it) => `'${JSON.stringify(it)}'`);
    await expectValues(await fromPostgres(select("JSONB", literals)), values);
  });
});

describe("DuckDB", () => {
  test.each([["INTERVAL", INTERVALS], ["TIME", TIMES]])("%s is seconds", async (type, literals) => {
    await expectValues(await fromDuckdb(select(type, literals)), await secondsIn(literals));
  });

  test.each(["TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_NS"])("%s", async (type) => {
    const rows = await fromDuckdb(select(type, ["'2024-01-31 09:30:00'", "'2024-02-01'"]));
    await expectValues(rows, dates("2024-01-31T09:30Z", "2024-02-01"));
  });

  test("a whole DECIMAL is a number", async () => {
    await expectValues(await fromDuckdb(select("DECIMAL(9, 0)", ["12", "7"])), [12, 7]);
  });

  test("a STRUCT is read by path", async () => {
    const literals = ["{'plan': {'fee': 2.5}}", "{'plan': {'fee': 5}}"];
    const rows = await fromDuckdb(select("STRUCT(plan STRUCT(fee DECIMAL(5, 2)))", literals));
    await expectValues(rows, [{ plan: { fee: 2.5 } }, { plan: { fee: 5 } }]);
  });

  test("a BLOB is refused by name", async () => {
    const rows = await fromDuckdb(select("BLOB", ["'\\xAA'", "'abc'"]));
    expect(await failureOf(() => Dataset.fromRows(rows))).toMatchObject({
      code: "bad_column",
      column: "x",
    });
  });

  test.each(SHARED)("%s, as columns and as JSON", async (type, literals, values) => {
    const result = await duckdb.runAndReadAll(select(type, literals));
    const asColumns = (_, options) => Dataset.fromColumns(result.getColumnsObject(), options);
    await expectValues(result.getRowObjects(), values, {}, asColumns);
    await expectValues(result.getRowObjectsJson(), values, {
      numeric: type === "BIGINT" ? ["x"] : [],
    });
  });
});

describe("Polars", () => {
  const frameOf = (values, type?) => {
    const x = pl.Series("x", [...values, null]);
    return pl.DataFrame([
      type ? x.cast(type) : x,
      pl.Series("y", [...values, null].map((_, row) => 10 * row)),
    ]);
  };
  const TYPES = [
    ["Float64", [0.5, -2], undefined],
    ["Int64", [7, -2], pl.Int64],
    ["Decimal", [25.25, -3], pl.Decimal(10, 2)],
    ["Boolean", [true, false], undefined],
    ["Categorical", ["b", "a"], pl.Categorical],
    ["Datetime", dates("2024-01-31T09:30Z", "2024-02-01"), undefined],
    ["Date", dates("2024-01-31", "2024-02-01"), pl.Date],
  ] as const;

  test.each(TYPES.filter(([name]) => name !== "Decimal"))(
    "%s, as records",
    async (_, values, type) => {
      await expectValues(frameOf(values, type).toRecords(), values);
    },
  );

  test.each(TYPES)("%s, in its files", async (_, values, type) => {
    const frame = frameOf(values, type);
    const plain = [...values, null].map((x, row) => ({ x, y: 10 * row }));
    const reference = await memorise(Dataset.fromRows(plain, { label: "y" }));
    for (const bytes of [frame.writeIPC(), frame.writeParquet()]) {
      const data = await Dataset.fromFile(scratchFile("frame", bytes), { label: "y" });
      expect(treesOf(await memorise(data))).toEqual(treesOf(reference));
    }
  });

  test("a struct is read by path", async () => {
    const frame = frameOf([2, 5]).select(
      pl.struct([pl.col("x").alias("seats")]).alias("x"),
      pl.col("y"),
    );
    const values = [{ seats: 2 }, { seats: 5 }];
    await expectValues(frame.toRecords(), values);
    const data = await Dataset.fromFile(scratchFile("frame", frame.writeParquet()), { label: "y" });
    expect(scores(await memorise(data), values.map((x) => ({ x })))).toEqual([0, 10]);
  });

  test("a list is refused by name", async () => {
    const rows = pl.DataFrame({ tags: [[1, 2], [3]] }).toRecords();
    expect(await failureOf(() => Dataset.fromRows(rows))).toMatchObject({
      code: "bad_column",
      column: "tags",
    });
  });
});

test("the objects of decimal.js are numbers", async () => {
  const rows = [...["12", "1.234", "1e-30"].map((it) => new Decimal(it)), null];
  await expectValues(rows.map((x, row) => ({ x, y: 10 * row })), [12, 1.234, 1e-30]);
});
