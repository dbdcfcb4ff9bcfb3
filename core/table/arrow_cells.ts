/** The cells of an Arrow column, from flechette or apache-arrow, without importing either. */
import type { ColumnKind } from "./table.ts";
import { DAY_MS, millisOf } from "./times.ts";

/** What the tables of `@uwdata/flechette`, and the tables and record batches of `apache-arrow`, share. */
export interface ArrowTable {
  /** The name and the type of each column. */
  readonly schema: {
    readonly fields: readonly {
      readonly name: string;
      readonly type: { readonly typeId: number };
    }[];
  };
  /** The number of rows. */
  readonly numRows: number;
  /** The column at a position of the schema. */
  getChildAt(index: number): unknown;
}

export interface ArrowType {
  readonly typeId: number;
  readonly bitWidth?: number;
  readonly precision?: number;
  readonly unit?: number;
  readonly scale?: number;
  readonly dictionary?: ArrowType;
  readonly children?: readonly { readonly name?: string; readonly type: ArrowType }[];
}

/** A date is a number of milliseconds. */
type ArrowCell = string | number | bigint | boolean | null;

interface Vector {
  readonly length: number;
  readonly data: readonly Chunk[];
  get(row: number): ArrowCell;
  /** In apache-arrow. */
  getChildAt?(position: number): Vector;
}

interface Chunk {
  readonly length: number;
  readonly nullCount: number;
  readonly values: ArrayBufferView & ArrayLike<number | bigint>;
  readonly dictionary: Vector;
  readonly children: readonly Chunk[];
  /** In flechette. */
  isValid?(row: number): boolean;
  /** In apache-arrow. */
  getValid?(row: number): boolean;
}

type CellReader = (row: number) => ArrowCell;

/** The numbers that the Arrow format gives its types. */
export const ARROW = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  struct: 13,
  duration: 18,
  largeUtf8: 20,
  runEndEncoded: 22,
  utf8View: 24,
} as const;

const TYPES_OF_KIND: readonly (readonly [ColumnKind, readonly number[]])[] = [
  ["number", [
    ARROW.null,
    ARROW.int,
    ARROW.float,
    ARROW.bool,
    ARROW.decimal,
    ARROW.time,
    ARROW.duration,
  ]],
  ["date", [ARROW.date, ARROW.timestamp]],
  ["category", [ARROW.utf8, ARROW.largeUtf8, ARROW.utf8View]],
];

/** Undefined for nested and binary values. */
export function arrowKind(type: ArrowType): ColumnKind | undefined {
  if (type.typeId === ARROW.dictionary) return arrowKind(type.dictionary!);
  if (type.typeId === ARROW.runEndEncoded) {
    const kind = arrowKind(type.children![1].type);
    // The unit of what `get` returns for a time depends on how the table was loaded.
    return kind === "date" ? undefined : kind;
  }
  return TYPES_OF_KIND.find(([, ids]) => ids.includes(type.typeId))?.[0];
}

/** Reads a column by row. Rows in rising order are the fastest. */
export function arrowCells(type: ArrowType, column: unknown): CellReader {
  const vector = column as Vector;
  let [next, start, end] = [0, 0, 0];
  let read: CellReader;
  return (row) => {
    if (row < start) next = end = 0;
    while (row >= end) {
      const chunk = vector.data[next++];
      if (!chunk) throw new RangeError("a column is too short");
      start = end;
      end += chunk.length;
      if (row < end) read = withNulls(chunk, type, valueReader(type, chunk, vector, start));
    }
    return read(row - start);
  };
}

/** A member of a column of structs, as a column. Where the struct is null, its buffers hold anything. */
export function structMember(column: unknown, position: number): unknown {
  const struct = column as Vector;
  const Column = struct.constructor as new (chunks: readonly Chunk[]) => Vector;
  const member = struct.getChildAt?.(position) ??
    new Column(struct.data.map(({ children }) => children[position]));
  const data = member.data.map((chunk, i): Chunk => {
    if (struct.data[i].nullCount === 0) return chunk;
    const [outer, inner] = [struct.data[i], chunk].map(validity);
    return Object.create(chunk, {
      nullCount: { value: struct.data[i].nullCount },
      isValid: { value: (row: number) => outer(row) && inner(row) },
    });
  });
  return Object.create(member, { data: { value: data }, get: { value: member.get.bind(member) } });
}

function validity(chunk: Chunk): (row: number) => boolean {
  return chunk.nullCount === 0 ? () => true : (chunk.isValid ?? chunk.getValid!).bind(chunk);
}

/** The values of a column of floats without nulls in one chunk, which need no look at each cell. */
export function plainFloats(
  type: ArrowType,
  column: unknown,
): Float32Array | Float64Array | undefined {
  const { data: [chunk, second], length } = column as Vector;
  if (type.typeId !== ARROW.float || !chunk || second || chunk.nullCount !== 0) return undefined;
  const { values } = chunk;
  const floats = values instanceof Float32Array || values instanceof Float64Array;
  return floats && values.length >= length ? values : undefined;
}

function withNulls(chunk: Chunk, type: ArrowType, read: CellReader): CellReader {
  if (type.typeId === ARROW.null) return () => null;
  if (chunk.nullCount === 0) return read;
  const isValid = validity(chunk);
  return (row) => isValid(row) ? read(row) : null;
}

/** Numbers and times come from the buffers: what `get` makes of them varies with options and versions. */
function valueReader(type: ArrowType, chunk: Chunk, vector: Vector, start: number): CellReader {
  const { values } = chunk;
  const view = () => new DataView(values.buffer, values.byteOffset, values.byteLength);
  const plain = (): CellReader => {
    if (values.length < chunk.length) throw new RangeError("a buffer is too short");
    return (row) => values[row];
  };
  switch (type.typeId) {
    case ARROW.dictionary: {
      const [codes, entries] = [plain(), entriesOf(type.dictionary!, chunk.dictionary)];
      return (row) => {
        const entry = entries[Number(codes(row))];
        if (entry === undefined) throw new RangeError("a dictionary is too short");
        return entry;
      };
    }
    case ARROW.int:
    case ARROW.time:
    case ARROW.duration:
      return plain();
    case ARROW.decimal:
      return decimals(view(), type);
    case ARROW.date:
    case ARROW.timestamp:
      return times(view(), type);
    default:
      return type.typeId === ARROW.float && type.precision
        ? plain()
        : (row) => vector.get(start + row);
  }
}

/** Many record batches share one dictionary. */
const entries = new WeakMap<Vector, ArrowCell[]>();

function entriesOf(type: ArrowType, dictionary: Vector): ArrowCell[] {
  if (!entries.has(dictionary)) {
    const read = arrowCells(type, dictionary);
    entries.set(dictionary, Array.from({ length: dictionary.length }, (_, row) => read(row)));
  }
  return entries.get(dictionary)!;
}

function times(view: DataView, { typeId, unit = 0 }: ArrowType): CellReader {
  if (unit === 0) {
    return typeId === ARROW.date
      ? (row) => view.getInt32(4 * row, true) * DAY_MS
      : (row) => Number(view.getBigInt64(8 * row, true)) * 1000;
  }
  const ticksPerMs = 1000n ** BigInt(unit - 1);
  return (row) => millisOf(view.getBigInt64(8 * row, true), ticksPerMs);
}

function decimals(view: DataView, { bitWidth = 128, scale = 0 }: ArrowType): CellReader {
  const bytes = bitWidth / 8;
  // A literal is rounded correctly, which `**` is not in every runtime.
  const power = Number(`1e${Math.abs(scale)}`);
  return (row) => {
    let at = (row + 1) * bytes - 4;
    let whole = BigInt(view.getInt32(at, true));
    while ((at -= 4) >= row * bytes) whole = whole << 32n | BigInt(view.getUint32(at, true));
    if (scale === 0) return whole;
    return scale > 0 ? Number(whole) / power : Number(whole) * power;
  };
}
