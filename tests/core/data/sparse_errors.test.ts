import { expect, test } from "vitest";
import { DataError, Dataset, train, UsageError } from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { fit } from "../../support/models.ts";

const CSR = { indptr: [0, 2, 3], indices: [0, 2, 1], values: [1, 2, 3] };
const make = (csr = {}, options = {}) =>
  Dataset.fromCsr({ ...CSR, ...csr }, { columns: 3, label: [0, 1], ...options });

test.each([
  [{ values: [1, 2] }, /indices has 3 entries, but values has 2/],
  [{ indptr: [] }, /indptr must run from 0/],
  [{ indptr: [1, 2, 3] }, /indptr must run from 0.* runs from 1 to 3/],
  [{ indptr: [0, 1, 2] }, /number of entries, 3, but runs from 0 to 2/],
  [{ indptr: [0, 2, 1, 3] }, /indptr\[2\].*found 1/],
  [{ indptr: [0, 9, 3] }, /indptr\[1\].*found 9/],
  [{ indptr: [0, 1.5, 3] }, /indptr\[1\].*found 1.5/],
  [{ indices: [0, 2, 3] }, /Row 1.*from 0 to 2, found 3/],
  [{ indices: [-1, 2, 1] }, /Row 0.*found -1/],
  [{ indices: [0, 0.5, 1] }, /Row 0.*found 0.5/],
  [{ indices: [0, NaN, 1] }, /Row 0.*found NaN/],
  [{ indices: [0, 2 ** 32 + 1, 1] }, /Row 0.*found 4294967297/],
  [{ indices: [2, 2, 1] }, /Row 0 has two entries for column 2/],
  [{ values: [1, "2", 3] }, /values, value 1.*found "2"/],
  [{ indptr: [0, 3], indices: [0, 1, 2] }, /label has 2 values, but there are 1 rows/],
])(
  "the matrix %j gets a clear error",
  (csr, message) => expectFailure(() => make(csr), DataError, message),
);

test.each([
  [{ indptr: undefined }, {}, /indptr: expected an array/],
  [{ indices: "012" }, {}, /indices: expected an array/],
  [{ values: null }, {}, /values: expected an array/],
  [{ data: [1, 2, 3] }, {}, /"data".*indptr, indices, values/],
  [{}, { columns: undefined }, /columns: expected a whole number/],
  [{}, { columns: ["a", "b", "a"] }, /distinct names, found "a"/],
  [{}, { absent: "zeros" }, /absent.*Did you mean "zero"/],
])(
  "the call with %j and %j gets a clear error",
  (csr, options, message) => expectFailure(() => make(csr, options), UsageError, message),
);

// SciPy and Arrow hand over 64-bit integers.
test.each(["BigInt64Array", "BigUint64Array"])(
  "a %s is read as indptr and indices",
  async (name) => {
    const Type = globalThis[name];
    const data = make({
      indptr: Type.from(CSR.indptr, BigInt),
      indices: Type.from(CSR.indices, BigInt),
    });
    const { booster } = await train(make(), {}, { rounds: 1 });
    expect((await train(data, {}, { rounds: 1 })).booster.toBytes()).toEqual(booster.toBytes());
    expect(() => make({ indices: Type.of(0n, 2n ** 32n + 1n, 1n) })).toThrow(/Row 0.*4294967297/);
  },
);

test("a stored NaN is refused with its place where absent is zero", () =>
  expectFailure(
    () => train(make({ values: [1, 2, NaN] }, { absent: "zero" })),
    DataError,
    /Row 1, column 1.*NaN.*absent: "missing"/,
  ));

test("sparse rows of another width are refused", async () => {
  const { booster } = await train(make(), {}, { rounds: 1 });
  await expectFailure(
    () => booster.predict(make({}, { columns: 4 })),
    DataError,
    /4 unnamed.*has 3/,
  );
});

test("sparse rows are refused by a model with a text feature", async () => {
  const booster = await fit({ a: [1, 2], city: ["x", "y"], b: [1, 2], y: [0, 1] });
  await expectFailure(() => booster.predict(make()), DataError, /"city" holds text/);
});
