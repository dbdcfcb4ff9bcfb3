import type { DataCode } from "../../base/error_codes.ts";
import { DataError } from "../../base/errors.ts";
import { show, showList } from "../../base/text.ts";
import { placeIn } from "./source.ts";

/** A value in a parsed document that nothing vouches for. It knows its place, for messages. */
export class Field {
  constructor(
    readonly value: unknown,
    private readonly source: string,
    private readonly path = "",
  ) {}

  get present(): boolean {
    return this.value !== undefined;
  }

  fail(problem: string, code: DataCode = "bad_model"): never {
    throw new DataError(
      `${problem}.`,
      { code, at: placeIn(this.source, this.path || "top level") },
    );
  }

  expected(what: string): never {
    this.fail(`expected ${what}, found ${this.present ? show(this.value) : "nothing"}`);
  }

  /** A member of an object, which need not be present. */
  get(key: string): Field {
    const object = this.#object();
    const value = Object.hasOwn(object, key) ? object[key] : undefined;
    return new Field(value, this.source, this.path ? `${this.path}.${key}` : key);
  }

  /** This field; or `fallback` in its place, where it is absent. */
  or(fallback: unknown): Field {
    return this.present ? this : this.as(fallback);
  }

  /** Another value in the same place, such as what this one's text spells. */
  as(value: unknown): Field {
    return new Field(value, this.source, this.path);
  }

  keys(): string[] {
    return Object.keys(this.#object());
  }

  items(length?: number): Field[] {
    return Array.from(this.#list(length), (_, i) => this.#item(i));
  }

  text(): string {
    return typeof this.value === "string" ? this.value : this.expected("text");
  }

  /** The value that this field's text spells. */
  json(): Field {
    try {
      return this.as(JSON.parse(this.text()));
    } catch {
      return this.expected("JSON text");
    }
  }

  /** An object whose members are all text. */
  texts(): Record<string, string> {
    return Object.fromEntries(this.keys().map((key) => [key, this.get(key).text()]));
  }

  choice<T extends string>(choices: readonly T[]): T {
    return choices.find((it) => it === this.value) ?? this.expected(`one of ${showList(choices)}`);
  }

  flag(): boolean {
    return this.integer(0, 1) === 1;
  }

  number(): number {
    return typeof this.value === "number" ? this.value : this.expected("a number");
  }

  /** XGBoost writes its parameters as text, and old versions write flags as booleans. */
  integer(least: number, most: number): number {
    const { value } = this;
    const number = value === "" || typeof value === "object" ? NaN : Number(value);
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    this.expected(`a whole number from ${least} to ${most}`);
  }

  integers(least: number, most: number, length?: number): Int32Array {
    const list = this.#list(length);
    const out = new Int32Array(list.length);
    for (let i = 0; i < out.length; i++) {
      const item = list[i];
      const plain = typeof item === "number" && item === (item | 0) && item >= least &&
        item <= most;
      out[i] = plain ? item : this.#item(i).integer(least, most);
    }
    return out;
  }

  floats(length?: number): Float32Array {
    const list = this.#list(length);
    const out = new Float32Array(list.length);
    for (let i = 0; i < out.length; i++) {
      const item = list[i] ?? NaN;
      out[i] = typeof item === "number" ? item : this.#item(i).expected("a number");
    }
    return out;
  }

  #item(index: number): Field {
    const value = (this.value as ArrayLike<unknown>)[index];
    return new Field(value, this.source, `${this.path}[${index}]`);
  }

  #object(): Record<string, unknown> {
    const { value } = this;
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      this.expected("an object");
    }
    return value as Record<string, unknown>;
  }

  #list(length?: number): ArrayLike<unknown> {
    if (!Array.isArray(this.value) && !ArrayBuffer.isView(this.value)) this.expected("a list");
    const list = this.value as ArrayLike<unknown>;
    if (length !== undefined && list.length !== length) {
      this.fail(`expected ${length} values, found ${list.length}`);
    }
    return list;
  }
}
