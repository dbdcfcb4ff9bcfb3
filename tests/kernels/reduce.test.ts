import { expect, test } from "vitest";
import { BUILDS } from "../support/builds.ts";
import { Random, times } from "../support/random.ts";
import { expectTwin, runEverywhere } from "../support/run_kernel.ts";
import { ARRAYS, reduce, RULES } from "./twins/reduce.ts";

const bytesOf = (array) => new Uint8Array(array.buffer);

function anyBytes(type: string, count: number, random: Random): Uint8Array {
  if (type[0] !== "f") {
    return new Uint8Array(
      times(count * ARRAYS[type].BYTES_PER_ELEMENT, () => random.integer(0, 255)),
    );
  }
  const any = () => random.pick([0, -0, Infinity, 65504, 1e-7, random.real(-9, 9), random.next()]);
  return bytesOf(new ARRAYS[type](times(count, any)));
}

test.each(RULES)("$operation of $type is the twin's, around each vector's end", (rule) => {
  const random = new Random(1);
  for (const count of [0, 1, 7, 8, 17, 63, 64, 131]) {
    const [into, from] = times(2, () => anyBytes(rule.type, count, random));
    expectTwin("reduce", reduce, { ...rule, into, from });
  }
});

test.each(RULES.filter(({ type }) => type[0] === "f"))(
  "a NaN on either side wins the $operation of $type",
  (rule) => {
    const [into, from] = [0, 1].map((side) =>
      bytesOf(new ARRAYS[rule.type](times(35, (i) => i % 2 === side ? NaN : i)))
    );
    const result = runEverywhere("reduce", { ...rule, into, from }).into;
    expect([...new ARRAYS[rule.type](result.buffer)]).toEqual(times(35, () => NaN));
  },
);

test("long doubles keep 64 bits of mantissa", () => {
  // An x87 number in 16 bytes: the mantissa with its leading 1, and the exponent plus 16383.
  const long = (mantissa: bigint, exponent: bigint) =>
    bytesOf(BigUint64Array.of(mantissa, 16383n + exponent));
  const [one, tiny] = [long(1n << 63n, 0n), long(1n << 63n, -63n)];
  const results = { sum: long((1n << 63n) + 1n, 0n), max: one, min: tiny };
  for (const [operation, result] of Object.entries(results)) {
    const { into } = runEverywhere("reduce", { type: "f80", operation, into: one, from: tiny });
    expect(into).toEqual(result);
  }
});

test("neither array needs alignment", () => {
  for (const { kernels } of BUILDS) {
    const [into, from] = [1, 3].map((offset) => new Uint8Array(offset + 160).subarray(offset));
    for (const side of [into, from]) side.set(bytesOf(new Float64Array(20).fill(1.5)));
    kernels.reduce({ type: "f64", operation: "sum", into, from });
    expect(new Float64Array(into.slice().buffer)).toEqual(new Float64Array(20).fill(3));
  }
});

test("bitwise operations on floats, and a part of an element, are refused", () => {
  const call = (operation: string, bytes: number) => () =>
    runEverywhere("reduce", { type: "f32", operation, into: bytes, from: bytes });
  expect(call("sum", 4)).not.toThrow();
  expect(call("xor", 4)).toThrow();
  expect(call("sum", 6)).toThrow();
});
