import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { TestContext } from "vitest";
import { root } from "../../../scripts/run.mjs";
import { outsideDataPath } from "../../support/outside_data.ts";
import { xgboost } from "./oracle.ts";
import { filterRows, type Sample } from "./sample.ts";
import { asSparse, withHoles } from "./variants.ts";

type Table = Record<string, Float64Array | (string | null)[]>;

/** Gives a data set. It takes the test's context in order to skip when the files are absent. */
export type Loader = (context: TestContext) => Promise<Sample>;

const vegaPath = (name: string) => join(root, "node_modules/vega-datasets/data", name);

export const FLIGHTS_PATH = vegaPath("flights-3m.parquet");

/** Regression on 3M rows, with two columns of over 200 categories. `date` is in seconds. */
export async function flights({ rows = Infinity, originMs = Date.UTC(2001, 0) } = {}) {
  const table = await readTable("parquet", FLIGHTS_PATH, rows);
  table.date = (table.date as Float64Array).map((ms) => (ms - originMs) / 1000);
  return toSample(table, "delay");
}

/** Two classes, 7,000 rows of 28 dense features. */
export const higgs: Loader = async (context) =>
  toSample(await readTable("tsv", outsideDataPath(context, "binary.train")), "c0");

/** HIGGS with a fifth of its cells missing. */
export const higgsWithHoles: Loader = async (context) => withHoles(await higgs(context), 0.2);

/** Two classes, 6,513 sparse rows with 22 indicators each. */
export const agaricus: Loader = async (context) => {
  const table = await readTable("libsvm", outsideDataPath(context, "agaricus.txt.train"));
  return asSparse(toSample(table, "label"), "missing");
};

/** Regression on graded relevance: 3,005 sparse rows of over 200 features, two thirds absent. */
export const relevance: Loader = async (context) => {
  const table = await readTable("libsvm", outsideDataPath(context, "rank.train"));
  return asSparse(toSample(table, "label"), "missing");
};

/** The rows of `relevance` in their 201 queries. */
export const queries: Loader = async (context) => {
  const sizes = readFileSync(outsideDataPath(context, "rank.train.query"), "utf8").trim().split(
    "\n",
  );
  const group = sizes.flatMap((size, query) => new Array<number>(Number(size)).fill(query));
  return { ...await relevance(context), group: new Float32Array(group) };
};

/** Bounds on the survival of 137 patients, in days. A censored time has no upper bound. */
export const veterans: Loader = async (context) => {
  const path = outsideDataPath(context, "veterans_lung_cancer.csv");
  const { Survival_label_upper_bound: upper, ...table } = await readTable("csv", path);
  const { features, label } = toSample(table, "Survival_label_lower_bound");
  const both = Array.from(label, (lower, row) => [lower, upper[row] as number]);
  return { features, label: new Float32Array(both.flat()), targets: 2, bounds: true };
};

/** The same patients with one time each, which is negative when censored. */
export const veteranTimes: Loader = async (context) => {
  const { features, label: both } = await veterans(context);
  const lower = both.filter((_, i) => i % 2 === 0);
  return { features, label: lower.map((time, row) => both[2 * row + 1] > time ? -time : time) };
};

/** Ten classes, 1,797 rows of 64 small integers, some of them constant. */
export const digits: Loader = async () => toSample(await readTable("digits"), "target");

/** Regression on 2,988 rows. Most columns have missing values, and text has 7 to 550 categories. */
export const movies: Loader = async () => {
  const { Title: _, "Release Date": __, ...table } = await readTable(
    "json",
    vegaPath("movies.json"),
  );
  const sample = toSample(table, "IMDB Rating");
  return filterRows(sample, (row) => !Number.isNaN(sample.label[row]));
};

/** Two classes: whether a film is rated above 6.5. */
export const goodMovies: Loader = async (context) => {
  const sample = await movies(context);
  return { ...sample, label: sample.label.map((rating) => Number(rating > 6.5)) };
};

/** Two targets: the ratings of IMDB and of Rotten Tomatoes, both out of 10. */
export const twoRatings: Loader = async (context) => {
  const { features: { "Rotten Tomatoes Rating": percent, ...features }, label } = await movies(
    context,
  );
  const both = Array.from(label, (imdb, row) => [imdb, (percent[row] as number) / 10]);
  const sample = { features, label: new Float32Array(both.flat()), targets: 2 };
  return filterRows(sample, (row) => !Number.isNaN(percent[row]));
};

/** Three classes, 344 rows, with missing values and few enough categories for one-hot splits. */
export const penguins: Loader = async () => {
  const table = await readTable("json", vegaPath("penguins.json"));
  const species = table.Species as string[];
  const classes = [...new Set(species)];
  table.Species = Float64Array.from(species, (name) => classes.indexOf(name));
  return toSample(table, "Species");
};

const tables = new Map<string, Promise<Table>>();

async function readTable(reader: string, path = "", rows = Infinity): Promise<Table> {
  const key = [reader, path, rows].join();
  // JSON writes Infinity as null, which Python takes as no limit.
  if (!tables.has(key)) tables.set(key, xgboost().call("read_table", { reader, path, rows }));
  return { ...await tables.get(key) };
}

function toSample(table: Table, labelName: string): Sample {
  const label = new Float32Array(table[labelName] as Float64Array);
  const features: Sample["features"] = {};
  for (const [name, column] of Object.entries(table)) {
    if (name === labelName) continue;
    features[name] = Array.isArray(column) ? column : new Float32Array(column);
  }
  return { features, label };
}
