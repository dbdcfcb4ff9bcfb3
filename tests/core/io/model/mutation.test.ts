import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { expect, test, vi } from "vitest";
import { Booster, DataError, Dataset, Forest } from "../../../../mod.ts";
import { expectFailure } from "../../../support/failures.ts";
import { floats, Random } from "../../../support/random.ts";
import { DUMP, encode, fastForestBytes, fixture, LIGHTGBM } from "./samples.ts";

// A stray index stops the library with bounds checks, where the fast one might read on unnoticed.
vi.mock("../../../../ffi/library.ts", async (original) => {
  const library = await original();
  return { ...library, libraryPath: () => library.libraryPath("copse-checked") };
});

const TRIALS = 400;
const QUIET = { onWarning() {} };
const NUMBERS = [0, 1, 2, 3, 5, -1, -2, 255, 4096, 2 ** 24, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1];
const WORDS = [...NUMBERS, 0.5, "1e39", "1e999", "nan", "NaN", "", "null", "[]", "9".repeat(30)];

type Mutation = (bytes: Uint8Array, random: Random) => Uint8Array;

const place = ({ length }: { length: number }, random: Random) => random.integer(0, length - 1);

const cut: Mutation = (bytes, random) => bytes.slice(0, place(bytes, random));
const flip: Mutation = (bytes, random) => {
  const at = place(bytes, random);
  return bytes.with(at, bytes[at] ^ 1 << random.integer(0, 7));
};
/** Drops or repeats a stretch. */
const splice: Mutation = (bytes, random) => {
  const at = place(bytes, random);
  const from = Math.max(at + random.integer(-40, 40), 0);
  return new Uint8Array(Buffer.concat([bytes.subarray(0, at), bytes.subarray(from)]));
};
/** Small numbers make cycles and stray indices, and large ones false counts. */
const number: Mutation = (bytes, random) => {
  const text = new TextDecoder().decode(bytes);
  const { index, 0: old } = random.pick([...text.matchAll(/-?\d[\d.E-]*/g)]);
  return encode(text.slice(0, index) + random.pick(WORDS) + text.slice(index + old.length));
};
const word: Mutation = (bytes, random) => {
  const copy = bytes.slice();
  const words = new Uint32Array(copy.buffer, 0, copy.length >> 2);
  const at = place(words, random);
  words[at] = random.chance() ? random.pick(NUMBERS) : words[at] + random.integer(-4, 4);
  return copy;
};
const bigEndianWord: Mutation = (bytes, random) => {
  const copy = bytes.slice();
  new DataView(copy.buffer).setUint32(random.integer(0, copy.length - 4), random.pick(NUMBERS));
  return copy;
};
const resealed = (mutate: Mutation): Mutation => (bytes, random) => {
  const copy = mutate(bytes, random);
  if (copy.length >= 16) new DataView(copy.buffer).setUint32(12, crc32(copy.subarray(16)), true);
  return copy;
};

const json = encode(JSON.stringify(JSON.parse(fixture("model_v1.json"))));
const forest = new Uint8Array(Buffer.from(fixture("forest_v1.base64"), "base64"));
const TEXT = [cut, flip, splice, number, number, number];
const SEALED = [cut, flip, splice, word, word, word, word].map(resealed);

/** Everything that reaches a kernel or a writer. Each step may refuse, but only as bad data. */
async function exercise(bytes: Uint8Array, random: Random, hasCovers: boolean): Promise<void> {
  const scorer = await Forest.load(bytes, QUIET);
  const columns = scorer.features.length;
  const rows = Math.ceil(210 / Math.max(columns, scorer.outputs));
  const matrix = floats(rows * columns, () => random.pick([NaN, -1, 0, 0.3, 1, 2, 31, 1e9, 2e12]));
  for (const output of ["value", "leaf"]) {
    scorer.predict(matrix, { output, threads: 1 });
    const out = new Float32Array(scorer.outputs + scorer.trees);
    scorer.predictRow(matrix.subarray(0, columns), out, output);
  }
  const booster = await Booster.load(bytes, QUIET);
  booster.dump({ stats: true, baseScore: true });
  booster.toBytes("ubj");
  const data = Dataset.fromMatrix(matrix.subarray(0, columns), { columns });
  booster.predict(data, { output: hasCovers ? "contribs" : "value", threads: 1 });
}

test.each([
  ["JSON", () => json, TEXT],
  ["UBJSON", async () => (await Booster.load(json)).toBytes("ubj"), [cut, flip, bigEndianWord]],
  ["a text dump", () => encode(DUMP), TEXT],
  ["LightGBM text", () => encode(LIGHTGBM), TEXT],
  ["a FastForest file", fastForestBytes, [cut, splice, word, word, word]],
  ["a forest file with a fresh checksum", () => forest, SEALED],
  [
    "a forest file of a LightGBM model",
    async () => (await Forest.load(encode(LIGHTGBM))).toBytes(),
    SEALED,
  ],
])("%s, damaged at random, is refused as bad data or scores", async (name, make, mutations) => {
  const original = await make();
  // SHAP needs covers, which no forest file keeps, so it would refuse even a sound one.
  const hasCovers = !/forest file/i.test(name);
  await exercise(original, new Random(0), hasCovers);
  const surprises: string[] = [];
  let refused = 0;
  for (let seed = 0; seed < TRIALS; seed++) {
    const random = new Random(seed);
    const bytes = random.pick(mutations)(original, random);
    await exercise(bytes, random, hasCovers).catch((error) => {
      if (error instanceof DataError) refused++;
      else surprises.push(`seed ${seed}: ${error.stack}`);
    });
  }
  expect(surprises.slice(0, 3)).toEqual([]);
  expect(refused).toBeGreaterThan(TRIALS / 4);
  // A reader that refuses everything has no surprises either.
  expect(refused).toBeLessThan(TRIALS * 0.95);
});

const key = (name: string) => `i${String.fromCharCode(name.length)}${name}`;

test.each([
  ["lists nested deep in JSON", `{"learner":${"[".repeat(1e5)}${"]".repeat(1e5)}}`],
  ["objects nested deep in JSON", '{"learner":'.repeat(1e5)],
  ["lists nested deep in UBJSON", `{${key("learner")}${"[".repeat(1e5)}`],
  ["a huge typed array in UBJSON", `{${key("a")}[$d#L\x7f\0\0\0\0\0\0\0`],
  ["a huge list in UBJSON", `{${key("a")}[#L\0\0\0\x7f\0\0\0\0ZZZ`],
  ["a huge array of nulls in UBJSON", `{${key("a")}[$Z#L\0\0\0\x7f\0\0\0\0}`],
  ["a long broken line in a dump", `0:[${"a] yes=1,no=2,gain=".repeat(2e4)}`],
  ["deep categories in LightGBM text", LIGHTGBM.replace(/\[\[.*/, "[".repeat(1e5))],
])("%s are refused", (_, text) => expectFailure(() => Booster.load(encode(text)), DataError, /./));
