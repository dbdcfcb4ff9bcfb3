/** A growing column of numbers, held as float32 for as long as that loses nothing. */
export class ValueBuffer {
  #values: Float32Array | Float64Array;
  #length = 0;

  constructor(capacity: number) {
    this.#values = new Float32Array(capacity);
  }

  get length(): number {
    return this.#length;
  }

  append(batch: Float64Array): void {
    const end = this.#length + batch.length;
    const narrow = this.#values instanceof Float32Array;
    const widen = narrow && !fitsFloat32(batch);
    if (widen || end > this.#values.length) {
      const capacity = end > this.#values.length ? Math.ceil(end * 1.5) : this.#values.length;
      const values = narrow && !widen ? new Float32Array(capacity) : new Float64Array(capacity);
      values.set(this.#values.subarray(0, this.#length));
      this.#values = values;
    }
    this.#values.set(batch, this.#length);
    this.#length = end;
  }

  /** A view, not a copy: spare capacity is never written to, so it takes up no physical memory. */
  finish(): Float32Array | Float64Array {
    return this.#values.subarray(0, this.#length);
  }

  finishWide(): Float64Array {
    const values = this.finish();
    return values instanceof Float64Array ? values : new Float64Array(values);
  }
}

function fitsFloat32(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Math.fround(value) !== value && value === value) return false;
  }
  return true;
}
