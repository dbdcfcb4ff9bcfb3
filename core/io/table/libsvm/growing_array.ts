/** A typed array that takes one number at a time. */
export class GrowingArray<T extends Uint32Array | Float32Array | Float64Array> {
  #values: T;
  #length = 0;

  constructor(private readonly Type: new (length: number) => T) {
    this.#values = new Type(1024);
  }

  get length(): number {
    return this.#length;
  }

  push(value: number): void {
    if (this.#length === this.#values.length) {
      const values = new this.Type(2 * this.#length);
      values.set(this.#values);
      this.#values = values;
    }
    this.#values[this.#length++] = value;
  }

  /** Not a copy: spare capacity is never written to, so it takes up no physical memory. */
  view(start = 0): T {
    return this.#values.subarray(start, this.#length) as T;
  }
}
