import { describe, expect, test } from "vitest";
import { Dataset } from "../../../mod.ts";
import { treesOf } from "../../support/models.ts";
import { times } from "../../support/random.ts";
import { scratchFile } from "../../support/scratch.ts";
import { type Columns, rowsOf, SOURCES, UNDECLARED } from "../../support/sources.ts";
import {
  failureOf,
  listening,
  memorise,
  QUIET,
  readingOf,
  scores,
  tableOf,
} from "../../support/taught.ts";

const day = (date: number) => new Date(Date.UTC(2024, 0, date));
const plainTrees = async (x) =>
  treesOf(await memorise(Dataset.fromRows(rowsOf(tableOf(x)), { label: "y" })));

describe.each(UNDECLARED)("%s", (_, read) => {
  test.each([
    [["25.21", "3.10", "100.00"], [25.21, 3.1, 100]],
    [["2024-01-01", "NA", "2024-01-03"], [day(1), null, day(3)]],
    [[" a", "a", "b "], ["a", "a", "b"]],
    [["8.9%", "10%", "0.5 %"], [8.9, 10, 0.5]],
    [["$1,200.00", "-$5.50", "$7"], [1200, -5.5, 7]],
    [["(1.1)", "2.5", "1.3-"], [-1.1, 2.5, -1.3]],
    [["5.0 min", "2.5 min", "10 minutes"], [5, 2.5, 10]],
    [["1.5", "?", "#DIV/0!", "2"], [1.5, null, null, 2]],
  ])("has %j read as %j", async (written, values) => {
    const data = await read(tableOf(written), { label: "y", ...QUIET });
    expect(treesOf(await memorise(data))).toEqual(await plainTrees(values));
  });

  test("has tickets that are mostly digits read as categories", async () => {
    const tickets = ["113803", "PC 17599", "373450", "330877"];
    const booster = await memorise(await read(tableOf(tickets), { label: "y", ...QUIET }));
    expect(booster.compile().categories.get("x")).toEqual(tickets.toSorted());
  });

  test("gets one note for each choice, however many columns and rows share it", async () => {
    const { codes, options } = listening();
    const column = (name, ...cells) => [name, [...cells, ...cells]] as const;
    await read([column("a", "1%", "?", "3%"), column("b", "?", "2%", "4%"), ["y", [
      1,
      2,
      3,
      4,
      5,
      6,
    ]]], options);
    expect(codes.toSorted()).toEqual(["read_as_missing", "read_as_number"]);
  });

  test("has all its troubled columns in one error, whose options solve it", async () => {
    const table: Columns = [
      ["a", ["1.5", "oops", "2.5", "3.5", "4.5"]],
      ["b", ["2024-01-01", "2024-01-02", "soon", "2024-01-03", "2024-01-04"]],
      ["c", ["5%", "6%", "7", "8%", "9%"]],
      ["d", ["01/02/2024", "03/04/2024", "05/06/2024", "07/08/2024", "07/09/2024"]],
      ["y", [1, 2, 3, 4, 5]],
    ];
    const { problems, message } = await failureOf(() => read(table, QUIET));
    expect(problems.map(({ column, code }) => `${column} ${code}`))
      .toEqual(["a bad_cell", "b bad_cell", "c bad_cell", "d ambiguous"]);
    for (
      const offer of [
        'missing: ["oops"]',
        'categorical: ["b"]',
        'numeric: ["c"]',
        'dateOrder: "dmy"',
      ]
    ) {
      expect(message).toContain(offer);
    }
    const mended = { missing: ["oops"], categorical: ["b"], numeric: ["c"], dateOrder: "dmy" };
    const booster = await memorise(await read(table, { label: "y", ...mended, ...QUIET }));
    expect(readingOf(booster)).toMatchObject({
      missing: ["oops"],
      dateOrder: "dmy",
      units: [["c", "%"]],
    });
  });

  test("has durations in text read as seconds, once they are named as numbers", async () => {
    const written = ["1 day 02:00:00", "00:00:01.250", "3 days", "PT1M30S", "-1 days +23:00:00"];
    const data = await read(tableOf(written), { label: "y", numeric: ["x"], ...QUIET });
    expect(treesOf(await memorise(data))).toEqual(
      await plainTrees([93_600, 1.25, 259_200, 90, -3600]),
    );
  });
});

test.each(Object.entries(SOURCES))(
  "%s may have a row without a label, if told so",
  async (_, read) => {
    const table: Columns = [["x", [1, 2, 3, 4]], ["y", [5, null, 7, 8]]];
    expect(await failureOf(() => read(table, { label: "y" })))
      .toMatchObject({
        code: "missing_label",
        message: expect.stringContaining("dropUnlabelled: true"),
      });
    const { codes, options } = listening();
    const data = await read(table, { label: "y", dropUnlabelled: true, ...options });
    expect(scores(await memorise(data), [{ x: 1 }, { x: 3 }, { x: 4 }])).toEqual([5, 7, 8]);
    expect(codes).toEqual(["dropped_rows"]);
  },
);

test("a stray word far down a file is an error with its line", async () => {
  const lines = times(300_000, (row) => `${row === 299_000 ? "oops" : row + 0.5},123456789`);
  expect(await failureOf(() => Dataset.fromFile(scratchFile("t.csv", `x,y\n${lines.join("\n")}`))))
    .toMatchObject({ code: "bad_cell", line: 299_002, column: "x" });
});

test("one bare number that recurs among percentages is offered as a marker", async () => {
  const rows = rowsOf(tableOf(["5%", "-999", "6%", "-999", "7%"]));
  expect((await failureOf(() => Dataset.fromRows(rows))).message).toContain('missing: ["-999"]');
});

test("ids of groups in text stay apart, though they are one number", () => {
  const data = Dataset.fromRows([{ x: 1, query: "1.1" }, { x: 2, query: "1.10" }], {
    group: "query",
  });
  expect(data.split(0.5).valid.rows).toBe(1);
});

test.each([[["1", "2", "3 or more"]], [["2WD", "4WD"]]])(
  "the levels %j are categories",
  async (levels) => {
    const booster = await memorise(Dataset.fromRows(rowsOf(tableOf(levels)), { label: "y" }));
    expect(booster.compile().categories.get("x")).toEqual(levels);
  },
);

test.each([
  ["whole numbers", (row) => `${row * 37}`],
  ["durations", (row) => `${row} days 02:00:00`],
])("%s in text get a warning whose option makes them numbers", async (_, spell) => {
  const rows = rowsOf(tableOf(times(40, spell)));
  const { codes, options } = listening();
  Dataset.fromRows(rows, options);
  expect(codes).toEqual(["quantity_as_text"]);
  const booster = await memorise(Dataset.fromRows(rows, { label: "y", numeric: ["x"] }));
  expect(booster.compile().categories.size).toBe(0);
});

test.each([[["5%", "0.07"]], [["0.07", "5%"]], [["1", "5 kg", "5 g"]]])(
  "batches with %j are not joined as one unit",
  async (cells) => {
    const batches = cells.map((x) => [{ x: x === "1" ? 1 : x }]);
    expect(await failureOf(() => Dataset.fromBatches(batches, QUIET)))
      .toMatchObject({ code: "bad_cell", column: "x" });
  },
);

test("a word in a later batch of numbers is an error whose option solves it", async () => {
  const batches = [[{ x: 1 }], [{ x: "many" }]];
  expect((await failureOf(() => Dataset.fromBatches(batches))).message).toContain(
    'categorical: ["x"]',
  );
  expect((await Dataset.fromBatches(batches, { categorical: ["x"] })).rows).toBe(2);
});

test("no option is offered that would not help", async () => {
  const booster = await memorise(
    Dataset.fromRows([{ x: 1, y: 0 }, { x: 2, y: 1 }], { label: "y" }),
  );
  const messageOf = async (action) => (await failureOf(action)).message;
  expect(await messageOf(() => Dataset.fromRows([{ w: "heavy" }], { weight: "w" }))).not.toMatch(
    /pass/,
  );
  expect(await messageOf(() => booster.predict([{ x: [1] }]))).not.toMatch(/pass/);
  expect(await messageOf(() => booster.predict([{ x: "none" }])))
    .toMatch(/missing: \["none"\].*Dataset\.fromRows/);
  expect(await messageOf(() => Dataset.fromMatrix([1], { columns: 1, label: [NaN] })))
    .toMatch(/dropUnlabelled.*Dataset\.fromColumns/);
});

describe("objects", () => {
  class Plan {
    #seats: number;
    constructor(seats: number) {
      this.#seats = seats;
    }
    get seats() {
      return this.#seats;
    }
  }
  class Account {
    constructor(public plan: Plan | null, public y: number) {}
    get doubled() {
      return 2 * this.y;
    }
  }
  const accounts = [
    new Account(new Plan(1), 0),
    new Account(null, 10),
    new Account(new Plan(5), 20),
  ];

  test("show their fields by path, and a getter if it is all that they show", async () => {
    const booster = await memorise(Dataset.fromRows(accounts, { label: "y" }));
    expect(booster.features).toEqual(["plan.seats"]);
    expect(accounts.flatMap((account) => scores(booster, [account]))).toEqual([0, 10, 20]);
  });

  test("show any getter that is named, in the order of the names", () => {
    expect(Dataset.fromRows(accounts, { features: ["doubled", "plan"] }).features)
      .toEqual(["doubled", "plan.seats"]);
  });

  test("that stand for a time are dates, and an invalid one is missing", async () => {
    class Moment {
      constructor(private time: number) {}
      valueOf = () => this.time;
      toISOString = () => new Date(this.time).toISOString();
    }
    class Zoned {
      epochMilliseconds = +day(3);
      toString = () => "2024-01-03T01:00:00+01:00[Europe/Oslo]";
    }
    const rows = rowsOf(tableOf([new Moment(+day(1)), new Moment(NaN), new Zoned()]));
    expect(treesOf(await memorise(Dataset.fromRows(rows, { label: "y" }))))
      .toEqual(await plainTrees([day(1), null, day(3)]));
  });
});
