/** UBJSON, draft 12, as far as XGBoost's models use it. */
import { DataError } from "../../../base/errors.ts";
import { show } from "../../../base/text.ts";
import { placeIn } from "../source.ts";

const NUMBERS = new Map<
  string,
  { BYTES_PER_ELEMENT: number; new (buffer: ArrayBuffer): ArrayLike<number | bigint> }
>([
  ["i", Int8Array],
  ["U", Uint8Array],
  ["I", Int16Array],
  ["l", Int32Array],
  ["L", BigInt64Array],
  ["d", Float32Array],
  ["D", Float64Array],
]);
const CONSTANTS = new Map([["Z", null], ["T", true], ["F", false]]);

/** A model nests about ten deep. */
const DEEPEST = 64;

/** An object whose first key has a binary length. In JSON, a quote or a space would follow. */
export function isUbjson(bytes: Uint8Array): boolean {
  return /^\{[iUIlL]/.test(String.fromCharCode(...bytes.subarray(0, 2)));
}

export function readUbjson(bytes: Uint8Array, source: string): unknown {
  const reader = new Reader(bytes, source);
  const document = reader.value(0);
  if (!reader.atEnd) reader.fail("there is more after the end of the model");
  return document;
}

class Reader {
  readonly #decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  #at = 0;

  constructor(private readonly bytes: Uint8Array, private readonly source: string) {}

  get atEnd(): boolean {
    return this.#at === this.bytes.length;
  }

  fail(problem: string): never {
    throw new DataError(
      `${problem}.`,
      { code: "damaged_file", at: placeIn(this.source, `byte ${this.#at}`) },
    );
  }

  value(depth: number): unknown {
    if (depth > DEEPEST) this.fail(`values nest more than ${DEEPEST} deep`);
    const marker = this.#marker();
    if (marker === "{") return this.#object(depth);
    if (marker === "[") return this.#array(depth);
    if (marker === "S") return this.#text();
    return CONSTANTS.has(marker) ? CONSTANTS.get(marker) : Number(this.#numbers(marker, 1)[0]);
  }

  #object(depth: number): object {
    const entries: [string, unknown][] = [];
    while (!this.#skip("}")) entries.push([this.#text(), this.value(depth + 1)]);
    return Object.fromEntries(entries);
  }

  #array(depth: number): ArrayLike<unknown> {
    const type = this.#skip("$") ? this.#marker() : undefined;
    const count = this.#skip("#") ? this.#length() : undefined;
    if (type) return this.#numbers(type, count ?? this.fail("a typed array has no length"));
    const items: unknown[] = [];
    while (count === undefined ? !this.#skip("]") : items.length < count) {
      items.push(this.value(depth + 1));
    }
    return items;
  }

  #text(): string {
    return this.#decoder.decode(this.#take(this.#length()).slice());
  }

  #length(): number {
    const length = Number(this.#numbers(this.#marker(), 1)[0]);
    return Number.isInteger(length) && length >= 0
      ? length
      : this.fail(`expected a length, found ${length}`);
  }

  #numbers(marker: string, count: number): ArrayLike<number | bigint> {
    const Type = NUMBERS.get(marker) ??
      this.fail(`expected a type of UBJSON, found ${show(marker)}`);
    const last = Type.BYTES_PER_ELEMENT - 1;
    const bigEndian = this.#take(count * Type.BYTES_PER_ELEMENT);
    const bytes = new Uint8Array(bigEndian.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = bigEndian[i ^ last];
    return new Type(bytes.buffer);
  }

  #marker(): string {
    return String.fromCharCode(this.#take(1)[0]);
  }

  #skip(marker: string): boolean {
    if (this.bytes[this.#at] !== marker.charCodeAt(0)) return false;
    this.#at++;
    return true;
  }

  #take(count: number): Uint8Array {
    const left = this.bytes.length - this.#at;
    if (count > left) {
      this.fail(`the file is cut short: expected ${count} more bytes, found ${left}`);
    }
    return this.bytes.subarray(this.#at, this.#at += count);
  }
}
