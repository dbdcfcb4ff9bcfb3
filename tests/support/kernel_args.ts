/** The one place for the arguments that a kernel test leaves out. */
import { SYMBOLS } from "../../ffi/symbols.ts";

const scale = { gradient: 1, hessian: 1 };
const rule = { scale, lambda: 1 };

/** What is not named here is 0, false, empty or the first choice; `threads` is 1. */
const DEFAULTS = {
  transform: { columns: 1 },
  gradients: { outputs: 1, positiveWeight: 1 },
  sumValues: { columns: 1 },
  sumGradients: { scale },
  histograms: { scale, clear: true },
  findSplits: { nodes: { rule, targets: 1 }, maxCatToOnehot: 4, maxCatThreshold: 64 },
  nodeWeights: { rule },
  addLeaves: { outputs: 1 },
  findExactSplits: { nodes: { rule, targets: 1 } },
  addNodeValues: { outputs: 1 },
  score: { absent: NaN },
};

const ARRAYS = {
  u8: Uint8Array,
  i8: Int8Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
  i64: BigInt64Array,
};

/** Complete arguments that share no memory with `given`, whose arrays may be plain ones. */
export function argsOf(kernel: string, given: object) {
  return complete(SYMBOLS[kernel], given, { threads: 1, ...DEFAULTS[kernel] });
}

function complete(shape, given, fallback) {
  const value = given ?? fallback;
  if (shape === "number") return value ?? 0;
  if (shape === "boolean") return value ?? false;
  if (typeof shape === "string") return new ARRAYS[shape](value ?? []);
  if (Array.isArray(shape)) return value ?? shape[0];
  return Object.fromEntries(
    Object.keys(shape).map((key) => [key, complete(shape[key], given?.[key], fallback?.[key])]),
  );
}

/** Every array in `args`, by its path, such as "page.cells". */
export function arraysOf(args: object, prefix = ""): [string, ArrayBufferView][] {
  return Object.entries(args).flatMap(([key, value]) => {
    if (ArrayBuffer.isView(value)) return [[prefix + key, value]];
    return typeof value === "object" ? arraysOf(value, `${prefix}${key}.`) : [];
  });
}
