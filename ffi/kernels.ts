/** The kernels as TypeScript functions, and the one place where a status becomes an error. */
import type { NativeFunction } from "./backends/binding.ts";
import { CopseError } from "./error.ts";
import { discardIfTemporary } from "./install/unpack.ts";
import { chooseLevel, type CpuLevel, libraryPath, openLibrary, REMEDY } from "./library.ts";
import {
  type Args,
  type Call,
  type KernelName,
  POINTERS,
  signature,
  snakeCase,
  writerOf,
} from "./signature.ts";
import { SYMBOLS } from "./symbols.ts";

export type { Args };
type Kernels = { readonly [Name in KernelName]: Kernel<Args<Name>> };

interface Kernel<Arguments> {
  (args: Arguments): void;
  /** A function that repeats one call on the same arrays, and allocates nothing. */
  prepare(args: Arguments): () => void;
}

/** What to pass for an array that a call does not use. */
export const NONE = {
  u8: new Uint8Array(0),
  i8: new Int8Array(0),
  u32: new Uint32Array(0),
  f32: new Float32Array(0),
  f64: new Float64Array(0),
} as const;

const OUT_OF_MEMORY = 2;
const HEADER_NUMBERS = 64;

let loaded: Kernels | undefined;

/** The kernels for this CPU. The first call loads the library. */
export function kernels(): Kernels {
  if (loaded) return loaded;
  const path = libraryPath();
  try {
    return loaded = loadKernels(path, chooseLevel(path));
  } finally {
    discardIfTemporary(path);
  }
}

/** For a test or a benchmark that runs all of Copse on another build. */
export function useKernels(others: Kernels): void {
  loaded = others;
}

export function loadKernels(path: string, level: CpuLevel): Kernels {
  const symbolOf = (name: string): string => `copse_${snakeCase(name)}_${level}`;
  const expected = new TextEncoder().encode(signature());
  const matches = symbolOf("matches");
  if (!openLibrary(path, { [matches]: ["buffer", "u32"] })[matches](expected, expected.length)) {
    throw new CopseError(
      `The native library ${path} is from another version of Copse. ${REMEDY}`,
      { code: "no_library", file: path },
    );
  }
  const names = Object.keys(SYMBOLS) as KernelName[];
  const parameters = new Array<"buffer">(1 + POINTERS).fill("buffer");
  const natives = openLibrary(
    path,
    Object.fromEntries(names.map((name) => [symbolOf(name), parameters])),
  );
  return Object.fromEntries(
    names.map((name) => [name, wrap(name, natives[symbolOf(name)])]),
  ) as Kernels;
}

function wrap(name: KernelName, native: NativeFunction): Kernel<unknown> {
  const write = writerOf(SYMBOLS[name]);
  const pack = (args: unknown, header: Float64Array): Call["arrays"] => {
    const arrays = new Array(1 + POINTERS).fill(null);
    arrays[0] = header;
    write(args, { header, arrays, numbers: 0, pointers: 0 });
    return arrays;
  };
  const check = (status: number): void => {
    if (status === OUT_OF_MEMORY) {
      // A RangeError, as the runtime's own failure to allocate is.
      throw Object.assign(new RangeError(`Out of memory in the ${name} kernel.`), {
        code: "too_large",
      });
    }
    if (status !== 0) {
      throw new TypeError(`The ${name} kernel refused its arguments. This is a fault in Copse.`);
    }
  };
  const shared = new Float64Array(HEADER_NUMBERS);
  return Object.assign((args: unknown) => check(native(...pack(args, shared))), {
    prepare(args: unknown) {
      // Engines call native code directly only where each argument is spelled out and is an array.
      const header = new Float64Array(HEADER_NUMBERS);
      const [h, a, b, c, d, e, f, g, i, j, k, l, m, n, o, p, q] = pack(args, header).map((it) =>
        it ?? header
      );
      return () => check(native(h, a, b, c, d, e, f, g, i, j, k, l, m, n, o, p, q));
    },
  });
}
