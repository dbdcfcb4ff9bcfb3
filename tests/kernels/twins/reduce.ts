export const ARRAYS = {
  f16: Float16Array,
  f32: Float32Array,
  f64: Float64Array,
  i8: Int8Array,
  i16: Int16Array,
  i32: Int32Array,
  i64: BigInt64Array,
  u8: Uint8Array,
  u16: Uint16Array,
  u32: Uint32Array,
  u64: BigUint64Array,
};

/** Storing the result in a typed array rounds a float, and wraps an integer. */
export const OPERATIONS = {
  max: (a, b) => b > a || b !== b ? b : a,
  min: (a, b) => b < a || b !== b ? b : a,
  sum: (a, b) => a + b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
};

/** Every type that JavaScript has, with each operation that it allows. */
export const RULES = Object.keys(ARRAYS).flatMap((type) =>
  Object.keys(OPERATIONS).slice(0, type[0] === "f" ? 3 : 6).map((operation) => (
    { type, operation }
  ))
);

export function reduce({ type, operation, into, from }): void {
  const [own, other] = [into, from].map((bytes) => new ARRAYS[type](bytes.slice().buffer));
  for (let i = 0; i < own.length; i++) own[i] = OPERATIONS[operation](own[i], other[i]);
  into.set(new Uint8Array(own.buffer));
}
