/** Open MPI's library, bound without its headers. */
import { CopseError } from "./error.ts";
import { builtin, forRuntime, isDenied, optionalVariable } from "./host/runtime.ts";

/** "u64" is a handle, which in Open MPI is an address. */
const FUNCTIONS = {
  MPI_Get_library_version: ["buffer", "buffer"],
  MPI_Initialized: ["buffer"],
  MPI_Init_thread: ["u64", "u64", "i32", "buffer"],
  MPI_Comm_rank: ["u64", "buffer"],
  MPI_Comm_size: ["u64", "buffer"],
  MPI_Allreduce: ["u64", "buffer", "i32", "u64", "u64", "u64"],
  MPI_Iallreduce: ["u64", "buffer", "i32", "u64", "u64", "u64", "buffer"],
  MPI_Test: ["buffer", "buffer", "u64"],
  MPI_Bcast: ["buffer", "i32", "u64", "i32", "u64"],
  MPI_Alltoall: ["buffer", "i32", "u64", "buffer", "i32", "u64", "u64"],
  MPI_Allgather: ["buffer", "i32", "u64", "buffer", "i32", "u64", "u64"],
  MPI_Allgatherv: ["u64", "i32", "u64", "buffer", "buffer", "buffer", "u64", "u64"],
  MPI_Abort: ["u64", "i32"],
  MPI_Finalize: [],
} as const;

/** Bun binds only functions, so the handles come from the loader, which libmpi itself links. */
const LOADER = { dlopen: ["buffer", "i32"], dlsym: ["u64", "buffer"] } as const;

const HANDLES = {
  world: "comm_world",
  u8: "uint8_t",
  i32: "int32_t",
  i64: "int64_t",
  f32: "float",
  f64: "double",
  max: "op_max",
  min: "op_min",
  sum: "op_sum",
  and: "op_band",
  or: "op_bor",
  xor: "op_bxor",
} as const;

interface Values {
  buffer: ArrayBufferView;
  i32: number;
  u64: bigint;
}
type Table = Readonly<Record<string, readonly (keyof Values)[]>>;
type Arguments<Types> = { [I in keyof Types]: Values[Types[I] & keyof Values] };
type Bound<T extends Table, Result> = {
  [Name in keyof T]: (...args: Arguments<T[Name]> & readonly unknown[]) => Result;
};

/** Failures return no status: MPI's default error handler reports them, and ends the job. */
export type Mpi = Bound<typeof FUNCTIONS, unknown> & Record<keyof typeof HANDLES, bigint>;

export const IN_PLACE = 1n;
export const NULL = 0n;

/** The name without a version comes only with the development package. */
const NAMES = builtin("node:process").platform === "darwin"
  ? ["libmpi.40.dylib", "libmpi.dylib"]
  : ["libmpi.so.40", "libmpi.so"];
const RTLD_NOW = 2;
/** The largest MPI_MAX_LIBRARY_VERSION_STRING, which is MPICH's. */
const VERSION_BYTES = 8192;
const REMEDY = "Install Open MPI, or give the path of its libmpi in COPSE_MPI_LIBRARY.";

/** Bun closes a library that is garbage collected, even while its functions are in use. */
const opened: unknown[] = [];

export function loadMpi(): Mpi {
  const [path, version] = findLibrary();
  if (!version.startsWith("Open MPI")) {
    throw new CopseError(
      `${path}: expected Open MPI, found "${version}". ${REMEDY}`,
      { code: "no_library", file: path },
    );
  }
  const text = (it: string): Uint8Array => new TextEncoder().encode(`${it}\0`);
  const { dlopen, dlsym } = bind(path, LOADER, "u64");
  const library = dlopen(text(path), RTLD_NOW);
  const handles = Object.entries(HANDLES).map((
    [name, symbol],
  ) => [name, dlsym(library, text(`ompi_mpi_${symbol}`))]);
  return { ...bind(path, FUNCTIONS, "i32"), ...Object.fromEntries(handles) };
}

function findLibrary(): [path: string, version: string] {
  const given = optionalVariable("COPSE_MPI_LIBRARY");
  const paths = given ? [given] : NAMES;
  const { MPI_Get_library_version } = FUNCTIONS;
  let cause: unknown;
  for (const path of paths) {
    try {
      const bytes = new Uint8Array(VERSION_BYTES);
      bind(path, { MPI_Get_library_version }, "i32")
        .MPI_Get_library_version(bytes, new Int32Array(1));
      return [path, new TextDecoder().decode(bytes).split(/[\0\n,]/)[0].replace(/\s+/g, " ")];
    } catch (error) {
      if (isDenied(error)) throw error;
      cause ??= error;
    }
  }
  throw new CopseError(
    `Cannot load ${paths.join(" or ")}. ${REMEDY} (${(cause as Error).message})`,
    { code: "no_library", cause },
  );
}

function bind<T extends Table, Result extends "i32" | "u64">(
  path: string,
  table: T,
  result: Result,
): Bound<T, Values[Result]> {
  const symbols = Object.fromEntries(
    Object.entries(table).map(([name, parameters]) => [
      name,
      forRuntime<object>({
        deno: { parameters, result },
        bun: { args: parameters.map((type) => type === "buffer" ? "ptr" : type), returns: result },
      }),
    ]),
  );
  const runtime = forRuntime<() => unknown>({
    deno: () => Deno,
    bun: () => builtin("bun:ffi"),
  })() as {
    dlopen(path: string, symbols: unknown): { symbols: unknown };
  };
  const library = runtime.dlopen(path, symbols);
  opened.push(library);
  return library.symbols as Bound<T, Values[Result]>;
}
