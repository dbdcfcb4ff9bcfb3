import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Booster, Dataset, Forest, train } from "../../../mod.ts";
import { digestOf, documentOf, loadDocument, MEMORISE } from "../../support/models.ts";
import { times } from "../../support/random.ts";
import { scratchFile, scratchFolder } from "../../support/scratch.ts";
import { FILES, rowsOf, SOURCES, UNDECLARED } from "../../support/sources.ts";
import {
  failureOf,
  listening,
  memorise,
  QUIET,
  readingOf,
  scores,
  tableOf,
} from "../../support/taught.ts";
import { onRanks } from "../../support/world.ts";

const dataOf = (x, options = {}) =>
  Dataset.fromRows(rowsOf(tableOf(x)), { label: "y", ...QUIET, ...options });
const taught = (x, options = {}) => memorise(dataOf(x, options));
const csv = (text: string, options = {}) =>
  Dataset.fromFile(scratchFile("t.csv", text), { ...QUIET, ...options });

/** XGBoost keeps categories as pandas has them, which no table of ours would give. */
async function knowing(categories: string[]): Promise<Booster> {
  const document = documentOf(await taught(categories.map((_, i) => `c${i}`)));
  const bytes = categories.map((text) => [...new TextEncoder().encode(text)]);
  Object.assign(document.learner.gradient_booster.model.cats.enc[0], {
    offsets: times(bytes.length + 1, (end) => bytes.slice(0, end).flat().length),
    values: bytes.flat(),
  });
  return loadDocument(document);
}

const NEVER = new Date("9999-12-31");
const marked = await taught([1, -999, 3], { missing: ["-999"] });
const dated = await taught(["2024-01-01", "9999-12-31", "2024-03-01"], { missing: ["9999-12-31"] });
const monthFirst = await taught(["01/25/2024", "02/03/2024", "03/02/2024"]);
const minutes = await taught(["1 min", "2 min", "60 min"]);

describe.each(Object.entries(SOURCES))("%s", (_, read) => {
  test.each([
    ["a number", marked, [3, -999, 1]],
    ["a date", dated, [new Date("2024-03-01"), NEVER, new Date("2024-01-01")]],
  ])("has %s that marked a gap in training read as one", async (_, booster, x) => {
    for (const like of [booster, undefined]) {
      expect(scores(booster, await read(tableOf(x), { like }))).toEqual([20, 10, 0]);
    }
  });

  test("may have text in a column that was empty in training", async () => {
    const rows = [{ x: 1, note: null, y: 0 }, { x: 2, note: null, y: 10 }];
    const booster = await memorise(Dataset.fromRows(rows, { label: "y" }));
    for (const like of [booster, undefined]) {
      const data = await read([["x", [2, 1]], ["note", ["late", "early"]]], { like });
      expect(scores(booster, data)).toEqual([10, 0]);
    }
  });

  test("finds a feature whatever the case of its name", async () => {
    expect(scores(marked, await read([["X", [3, 1]], ["y", [0, 0]]], { like: marked }))).toEqual([
      20,
      0,
    ]);
  });

  test.each([[["True", "False"], [false, true]], [["1.0", "2.0"], [2, 1]]])(
    "has the categories %j matched by value",
    async (known, x) => {
      const booster = await knowing(known);
      for (const like of [booster, undefined]) {
        expect(scores(booster, await read(tableOf(x), { like }), { unseenCategory: "error" }))
          .toEqual([10, 0]);
      }
    },
  );
});

describe.each(UNDECLARED)("the text of %s", (name, read) => {
  test("has its dates read in the order of training", async () => {
    const data = await read(tableOf(["02/03/2024", "03/02/2024"]), { like: monthFirst });
    expect(scores(monthFirst, data)).toEqual([10, 20]);
  });

  test("is converted to the unit of training, or refused", async () => {
    expect(scores(minutes, await read(tableOf(["1 h", "120 s", "1"]), { like: minutes }))).toEqual([
      20,
      10,
      0,
    ]);
    expect(await failureOf(() => read(tableOf(["1 kg", "2 kg"]), { like: minutes })))
      .toMatchObject({ code: "bad_cell", column: "x" });
  });

  test("is a known category before it is a gap", async () => {
    // An empty cell of a workbook is no text.
    const known = ["NA", " a", "a", ...name === "a workbook" ? [] : [""]];
    const booster = await knowing(known);
    expect(scores(booster, await read(tableOf(known), { like: booster }))).toEqual(
      known.map((_, i) => 10 * i),
    );
  });

  test.each([[["5 min", "10 min"]], [["8.9%", "1,200.5%"]], [["31/01/2024", "01/02/2024"]]])(
    "is found among the categories %j, though it was read as values",
    async (known) => {
      const booster = await knowing(known);
      const data = await read(tableOf(known), QUIET);
      expect(scores(booster, data, { unseenCategory: "error" })).toEqual([0, 10]);
    },
  );
});

test("categories that reading has made one value get a warning whose option solves it", async () => {
  const versions = ["1.1", "1.10"];
  const booster = await knowing(versions);
  const { codes, options } = listening();
  booster.predict(dataOf(versions), options);
  expect(scores(booster, dataOf(versions, { categorical: ["x"] }), options)).toEqual([0, 10]);
  expect(codes).toEqual(["merged_categories"]);
});

test.each(["NA", "?"])(
  "the category %j is found among what was read as numbers",
  async (marker) => {
    const booster = await taught(["1.5", "2.5", marker, null], { categorical: ["x"] });
    const { codes, options } = listening();
    expect(scores(booster, dataOf([marker, "1.5"]), options)).toEqual([20, 0]);
    expect(codes).toEqual([]);
    booster.predict(dataOf([marker, "1.5", null]), options);
    expect(codes).toEqual(["merged_categories"]);
  },
);

test.each(["-99.5", "-99,5"])(
  "the marker %s holds in a table with decimal commas",
  async (marker) => {
    const booster = await memorise(
      await csv("x;y\n1,5;0\n-99,5;10\n2,5;20\n", { label: "y", missing: [marker] }),
    );
    expect(scores(booster, [{ x: -99.5 }, { x: null }, { x: 1.5 }])).toEqual([10, 10, 0]);
  },
);

test("a marker that is a boolean leaves 0 alone", async () => {
  expect(scores(await taught([0, null, 1], { missing: ["false"] }), [{ x: 0 }, { x: null }]))
    .toEqual([0, 10]);
});

test("a line of empty cells gets a prediction", async () => {
  expect(scores(marked, await csv("x,b\n1,1\n,\n3,2\n", { like: marked }))).toEqual([0, 10, 20]);
});

describe("plain rows", () => {
  test.each([true, false])("may lack a key, alone as in a batch (names: %s)", async (named) => {
    const [a, b] = named ? ["a", "b"] : ["f0", "f1"];
    const matrix = [1, 1, 1, NaN, 2, 1];
    const booster = await memorise(
      Dataset.fromMatrix(matrix, { columns: named ? [a, b] : 2, label: [0, 10, 20] }),
    );
    const rows = [{ [a]: 1 }, { [a]: 2, [b]: 1 }];
    expect([scores(booster, rows), rows.flatMap((row) => scores(booster, [row]))]).toEqual([[
      10,
      20,
    ], [10, 20]]);
  });

  test("may name a unit or not, alone as in a batch", () => {
    const { codes, options } = listening();
    expect(scores(marked, [{ x: "3%" }, { x: 1 }], options)).toEqual([20, 0]);
    expect(codes).toEqual(["new_unit"]);
  });

  test.each([[[1, 2]], [{ a: 1 }], [new Date(0)]])(
    "may hold %j where no tree looks",
    async (note) => {
      const rows = [{ x: 1, note: null, y: 0 }, { x: 2, note: null, y: 10 }];
      const booster = await memorise(Dataset.fromRows(rows, { label: "y" }));
      expect(scores(booster, [{ x: 2, note }])).toEqual([10]);
    },
  );
});

describe("a file without a header", () => {
  const TEXT = "7,0,1.5\n7,10,2.5\n7,20,3.5\n";

  test("is scored with its label where training had it, or without", async () => {
    const booster = await memorise(await csv(TEXT, { label: 1 }));
    for (const text of [TEXT, "7,1.5\n7,2.5\n7,3.5\n"]) {
      for (const like of [booster, undefined]) {
        expect(scores(booster, await csv(text, { like }))).toEqual([0, 10, 20]);
      }
    }
  });

  test("trains a model that takes named columns by position, with a note", async () => {
    const booster = await memorise(await csv(TEXT, { label: 1 }));
    const { codes, options } = listening();
    expect(scores(booster, await csv("a,b\n7,3.5\n", { like: booster }), options)).toEqual([20]);
    expect(codes).toEqual(["bound_by_position"]);
  });
});

describe("a marker of training", () => {
  test("holds in matrices, sparse rows and forests", async () => {
    const matrix = Float32Array.of(3, -999, 1);
    const csr = { indptr: [0, 1, 2, 3], indices: [0, 0, 0], values: matrix };
    const libsvm = await Dataset.fromFile(scratchFile("t.svm", "0 0:3\n0 0:-999\n0 0:1\n"));
    for (
      const data of [
        Dataset.fromMatrix(matrix, { columns: 1 }),
        Dataset.fromCsr(csr, { columns: 1 }),
        libsvm,
      ]
    ) {
      expect(scores(marked, data)).toEqual([20, 10, 0]);
    }
    const forest = Forest.fromBytes(marked.compile().toBytes());
    expect([...forest.predict(matrix), forest.value([-999])]).toEqual([20, 10, 0, 10]);
    expect(Forest.fromBytes(dated.compile().toBytes()).value([+NEVER])).toBe(10);
  });

  test("is recorded from a LIBSVM file", async () => {
    const path = scratchFile("t.svm", "0 0:1\n10 0:-999\n20 0:3\n");
    const booster = await memorise(await Dataset.fromFile(path, { missing: ["-999"] }));
    expect(scores(booster, [[NaN], [-999], [1]])).toEqual([10, 10, 0]);
  });

  test("holds in an evaluation set", async () => {
    const data = dataOf([1, null, 3], { missing: ["-999"] });
    const evals = { like: dataOf([1, -999, 3], { like: data }), alone: dataOf([1, -999, 3]) };
    const { history } = await train(data, MEMORISE, { rounds: 1, evals });
    expect(history).toEqual({ like: { rmse: [0] }, alone: { rmse: [0] } });
  });

  test("holds when the model is continued, beside those of the new data", async () => {
    const rows = [{ x: 1, y: 0 }, { x: -999, y: 50 }, { x: -1, y: 50 }, { x: 3, y: 20 }];
    const data = Dataset.fromRows(rows, { label: "y", missing: ["-1"] });
    const { booster } = await train(data, MEMORISE, { rounds: 1, continueFrom: marked });
    expect(scores(await Booster.load(booster.toBytes()), rows)).toEqual([0, 50, 50, 20]);
  });

  test("holds when a run is resumed", async () => {
    const checkpoint = { path: join(scratchFolder(), "run.json"), resume: true };
    const data = dataOf(["1,5 kg", "-999", "3 kg"], { missing: ["-999"] });
    await train(data, {}, {
      rounds: 4,
      checkpoint,
      callbacks: [({ round }) => round === 1 && "stop"],
    });
    const { booster } = await train(data, {}, { rounds: 4, checkpoint });
    expect(digestOf(booster)).toBe(digestOf((await train(data, {}, { rounds: 4 })).booster));
    expect(readingOf(booster)).toEqual({ missing: ["-999"], decimal: ",", units: [["x", "kg"]] });
  });
});

test("a loaded model is continued on text in a column that was empty, with a note", async () => {
  const rows = (note) => [{ x: 1, note, y: 0 }, { x: 2, note, y: 10 }];
  const continueFrom = await memorise(Dataset.fromRows(rows(null), { label: "y" }));
  const { codes, options } = listening();
  for (const like of [continueFrom, undefined]) {
    const data = Dataset.fromRows(rows("late"), { label: "y", like, ...options });
    expect(scores(await memorise(data, { continueFrom }), rows("late"))).toEqual([0, 10]);
  }
  expect(codes).toEqual(["read_as_missing"]);
});

test("a model that has a frame's index as a feature finds it, though training leaves it out", async () => {
  const text = "Unnamed: 0,x,y\n0,1,0\n1,1,10\n";
  const booster = await memorise(await csv(text, { label: "y", features: ["Unnamed: 0"] }));
  const data = await csv(text, { label: "y" });
  expect(data.features).toEqual(["x"]);
  expect(scores(booster, data)).toEqual([0, 10]);
  expect(scores(booster, data.take([1]))).toEqual([10]);
});

test("a model that has an index of text as a feature says how to read it", async () => {
  const text = "Unnamed: 0,y\na,0\nb,10\n";
  const booster = await memorise(await csv(text, { label: "y", features: ["Unnamed: 0"] }));
  expect((await failureOf(async () => booster.predict(await csv(text)))).message).toContain(
    "like: booster",
  );
  expect(scores(booster, await csv(text, { like: booster }))).toEqual([0, 10]);
});

test.each(Object.entries(FILES).filter(([name]) => name !== "ARFF"))(
  "workers that share %s write the bytes of one process, though only the last rows show how it is written",
  async (_, save) => {
    const column = (early, late) => times(30, (row) => row < 27 ? early(row) : late(row));
    const path = scratchFile(
      "table",
      await save([
        ["size", column((row) => `${row + 1},000`, (row) => `${row},5`)],
        ["day", column((row) => `0${row % 9 + 1}/02/2024`, (row) => `${row}/02/2024`)],
        ["price", column((row) => `${row}`, (row) => `€${row}`)],
        ["wait", column(() => "NA", (row) => `${row} min`)],
        ["ticket", column((row) => `${row % 3}`, (row) => `0${row}`)],
        ["y", column((row) => row % 5 ? row : null, () => -999).with(29, 7)],
      ]),
    );
    const run = async (communicator?) => {
      const options = {
        label: "y",
        missing: ["-999"],
        dropUnlabelled: true,
        communicator,
        ...QUIET,
      };
      const data = await Dataset.fromFile(path, options);
      return (await train(data, MEMORISE, { rounds: 2, threads: 1, communicator, ...QUIET }))
        .booster;
    };
    const alone = await run();
    expect(readingOf(alone)).toEqual({
      missing: ["-999"],
      decimal: ",",
      dateOrder: "dmy",
      units: [["price", "€"], ["wait", "min"]],
    });
    expect((await onRanks(3, run)).map(digestOf)).toEqual(times(3, () => digestOf(alone)));
  },
);

test("labels are scored in the unit of training, or refused", async () => {
  const booster = await memorise(await csv("x,y\n1,1.5 h\n2,2.5 h\n", { label: "y" }));
  const later = (like?) => csv("x,y\n1,90 min\n2,150.0 min\n3,150.5 min\n", { label: "y", like });
  expect(await booster.evaluate((await later(booster)).take([0, 1]))).toEqual({ rmse: 0 });
  expect(await failureOf(async () => booster.evaluate(await later()))).toMatchObject({
    code: "bad_label",
  });
});

test("a nested object that is null in every row has its fields missing, without a warning", async () => {
  const booster = await memorise(
    Dataset.fromRows([{ plan: { seats: 1 }, y: 0 }, { plan: null, y: 10 }], { label: "y" }),
  );
  const { codes, options } = listening();
  for (const data of [[{ plan: null }], Dataset.fromColumns({ plan: [null] }, { like: booster })]) {
    expect(scores(booster, data, options)).toEqual([10]);
  }
  expect(codes).toEqual([]);
});

test("a column that the model lacks is skipped, though its name is a number", async () => {
  expect((await csv("x,2020,note\n1,2,a\n", { like: marked })).features).toEqual(["x"]);
});
