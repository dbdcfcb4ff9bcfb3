/** What a collective call is, so that ranks can tell whether they make the same one. */
import { type Args, kernels } from "../ffi/kernels.ts";
import { SYMBOLS } from "../ffi/symbols.ts";
import { CollectiveError, expected } from "./errors.ts";

export type ElementType = Args<"reduce">["type"];

/** The last three are for integers only. */
export type Operation = "max" | "min" | "sum" | "and" | "or" | "xor";

/** An array that can be reduced. */
export type NumberArray =
  | Float16Array
  | Float32Array
  | Float64Array
  | Int8Array
  | Int16Array
  | Int32Array
  | BigInt64Array
  | Uint8Array
  | Uint16Array
  | Uint32Array
  | BigUint64Array;

export const { type: TYPES, operation: OPERATIONS } = SYMBOLS.reduce;
const NAMES = ["allreduce", "broadcast", "allgather", "checkPoint", "finalize"] as const;

export interface Call {
  readonly name: typeof NAMES[number];
  readonly type: ElementType;
  readonly operation: Operation;
  readonly root: number;
  /** The size of the caller's data, or -1 where the ranks need not agree on it. */
  readonly bytes: number;
}

/** A call at its place in the program: the version (-1 before `loadCheckPoint`) and the count in it. */
export interface PlacedCall extends Call {
  readonly version: number;
  readonly seq: number;
}

export function sizeOf(type: ElementType): number {
  return type === "f80" ? 16 : Number(type.slice(1)) / 8;
}

export function typeOf(array: NumberArray): ElementType {
  const tag = ArrayBuffer.isView(array) ? array[Symbol.toStringTag] : "";
  const [, kind, bits] = /^(?:Big)?(F|I|U)\D+(\d+)Array$/.exec(tag) ??
    expected("The data", "a typed array", array);
  return `${kind.toLowerCase()}${bits}` as ElementType;
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  if (!ArrayBuffer.isView(view)) expected("The data", "a typed array", view);
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function checkOperation(type: ElementType, operation: Operation): void {
  const allowed = OPERATIONS.slice(0, type.startsWith("f") ? 3 : undefined);
  if (!allowed.includes(operation)) {
    expected(`The operation on ${type}`, allowed.join(", "), operation);
  }
}

/** How the elements of two ranks combine. */
export type Rule = Pick<Call, "type" | "operation">;

export function combine({ type, operation }: Rule, into: Uint8Array, from: Uint8Array): void {
  if (into.length > 0) kernels().reduce({ type, operation, into, from });
}

export const HEADER_BYTES = 24;

export function writeHeader(call: PlacedCall, into: Uint8Array): void {
  const view = new DataView(into.buffer, into.byteOffset, HEADER_BYTES);
  into[0] = NAMES.indexOf(call.name);
  into[1] = TYPES.indexOf(call.type);
  into[2] = OPERATIONS.indexOf(call.operation);
  into[3] = 0;
  view.setInt32(4, call.root, true);
  view.setInt32(8, call.version, true);
  view.setUint32(12, call.seq, true);
  view.setFloat64(16, call.bytes, true);
}

function readHeader(bytes: Uint8Array): PlacedCall {
  const view = new DataView(bytes.buffer, bytes.byteOffset, HEADER_BYTES);
  return {
    name: NAMES[bytes[0]],
    type: TYPES[bytes[1]],
    operation: OPERATIONS[bytes[2]],
    root: view.getInt32(4, true),
    version: view.getInt32(8, true),
    seq: view.getUint32(12, true),
    bytes: view.getFloat64(16, true),
  };
}

export function describe({ name, type, operation, root, bytes }: Call): string {
  if (name === "allreduce") {
    return `allreduce (${operation} of ${type && bytes / sizeOf(type)} ${type})`;
  }
  if (name === "broadcast") {
    return `broadcast (${bytes < 0 ? "any size" : `${bytes} bytes`} from rank ${root})`;
  }
  return name === "allgather" ? `allgather (of ${type})` : name;
}

/** Throws unless two ranks have written the same header. */
export function checkAgreement(a: [rank: number, header: Uint8Array], b: typeof a): void {
  let same = true;
  for (let i = 0; i < HEADER_BYTES; i++) same &&= a[1][i] === b[1][i];
  if (same) return;
  const calls = [a, b].map(([, header]) => readHeader(header));
  const alike = describe(calls[0]) === describe(calls[1]);
  const [first, second] = calls.map((call) => {
    const stage = call.version < 0 ? "before loadCheckPoint" : `of version ${call.version}`;
    return describe(call) + (alike ? ` as call ${call.seq} ${stage}` : "");
  });
  throw new CollectiveError(
    `The ranks disagree: rank ${a[0]} called ${first}, but rank ${b[0]} called ${second}.`,
    { code: "workers_disagree" },
  );
}
