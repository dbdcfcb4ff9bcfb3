import { Place } from "../../../base/place.ts";
import {
  CLOSE_LIST,
  CLOSE_OBJECT,
  type JsonCell,
  JsonScanner,
  NEEDS_MORE,
  OPEN_LIST,
  OPEN_OBJECT,
} from "./scanner.ts";

const MOST_ROW_CHARACTERS = 2 ** 26;
export const MOST_COLUMNS = 2 ** 16;

/** A key at one place in a row, with its dotted path. Most rows have the keys of the row before. */
interface Key {
  readonly parent: string | undefined;
  readonly key: string;
  readonly path: string;
}

/** Steps through the rows of a JSON list or of JSON Lines, as their text arrives. */
export class JsonRows {
  /** The first `width` of each are the current row. A row that is a list has the keys "0", "1", … */
  readonly keys: string[] = [];
  readonly cells: JsonCell[] = [];
  width = 0;
  /** Where the current row starts. */
  line = 1;
  /** How many rows have been read. */
  count = 0;
  /** Whether the rows are objects, as opposed to lists. */
  named = true;
  /** Whether one list holds the rows. Undefined before its start has been read. */
  listed: boolean | undefined;
  /** The paths of the objects inside rows so far, each with whether it is read into columns. */
  readonly parents = new Map<string, boolean>();
  readonly #recent: Key[] = [];
  /** The keys and the cells of the current row so far. */
  #keysRead = 0;
  #cellsRead = 0;
  readonly #scanner: JsonScanner;
  #closed = false;
  #ended = false;
  /** A row that was cut off is tried again with twice the text, so that a long one takes linear time. */
  #awaited = 0;

  /** `skip` is true for an object of which no cell is needed. */
  constructor(file: string, private readonly skip?: (path: string) => boolean) {
    this.#scanner = new JsonScanner((line) =>
      this.listed && !this.#closed
        ? new Place(`${file}, line ${line}, row ${this.count + 1}`, {
          file,
          line,
          row: this.count + 1,
        })
        : Place.line(file, line)
    );
  }

  /** Undefined marks the end of the file. */
  feed(chunk: string | undefined): void {
    const scanner = this.#scanner;
    scanner.text = scanner.text.slice(scanner.at) + (chunk ?? "");
    scanner.at = 0;
    this.#ended = chunk === undefined;
  }

  /** Moves to the next row. False if the text so far has none. */
  next(): boolean {
    const scanner = this.#scanner;
    if (scanner.text.length < this.#awaited && !this.#ended) return false;
    this.#awaited = 0;
    if (!scanner.skipSpace() && !(this.#ended && this.listed && !this.#closed)) return false;
    const { at, line } = scanner;
    try {
      return this.#advance();
    } catch (error) {
      if (error !== NEEDS_MORE) throw error;
    }
    [scanner.at, scanner.line] = [at, line];
    if (this.count === 0 && !this.#ended) this.listed = undefined;
    if (this.#ended) {
      throw scanner.error(
        "the JSON ends early. It may be cut short: copy or export it again.",
        "damaged_file",
      );
    }
    const length = scanner.text.length - at;
    if (length > MOST_ROW_CHARACTERS) {
      throw scanner.error(
        `a row has more than ${MOST_ROW_CHARACTERS} characters, which is the limit. ` +
          "Give a list of rows, or one row on each line.",
        "too_large",
      );
    }
    this.#awaited = Math.min(2 * length, MOST_ROW_CHARACTERS + 1);
    return false;
  }

  #advance(): boolean {
    const scanner = this.#scanner;
    if (this.listed === undefined) {
      this.listed = this.#opensList();
      this.#closed = this.listed && scanner.accept(CLOSE_LIST);
    } else if (this.listed && !this.#closed) this.#closed = !scanner.continues(CLOSE_LIST);
    if (this.#closed) {
      if (scanner.skipSpace()) throw scanner.expected("nothing after the list of rows");
      return false;
    }
    const named = scanner.peek() === OPEN_OBJECT;
    if (this.count === 0) this.named = named;
    this.line = scanner.line;
    if (!scanner.accept(this.named ? OPEN_OBJECT : OPEN_LIST)) {
      const row = this.count === 0 ? "an object or a list" : this.named ? "an object" : "a list";
      throw scanner.expected(`${row} as the row`);
    }
    this.#readCells(this.named ? CLOSE_OBJECT : CLOSE_LIST);
    this.count++;
    return true;
  }

  /** A list of plain values is no list of rows, but the first row of JSON Lines. */
  #opensList(): boolean {
    const scanner = this.#scanner;
    const { at, line } = scanner;
    if (
      scanner.accept(OPEN_LIST) && [OPEN_OBJECT, OPEN_LIST, CLOSE_LIST].includes(scanner.peek())
    ) {
      return true;
    }
    [scanner.at, scanner.line] = [at, line];
    return false;
  }

  #readCells(close: number): void {
    this.#keysRead = this.#cellsRead = 0;
    this.#readMembers(close, undefined, 1);
    const width = this.#cellsRead;
    if (!this.named && this.count > 0 && width !== this.width) {
      throw this.#scanner.error(
        `expected ${this.width} values, as in the first row, found ${width}. Write null for a missing one.`,
        "bad_shape",
      );
    }
    this.width = width;
  }

  #readMembers(close: number, parent: string | undefined, depth: number): void {
    const { keys, cells, named } = this;
    const scanner = this.#scanner;
    for (let more = !scanner.accept(close); more; more = scanner.continues(close)) {
      const at = this.#cellsRead;
      if (at === MOST_COLUMNS) throw scanner.error(TOO_MANY_COLUMNS, "too_large");
      const path = named ? this.#nextPath(parent) : keys[at] ?? String(at);
      if (!named || scanner.peek() !== OPEN_OBJECT) {
        keys[at] = path;
        cells[at] = scanner.value(depth);
        this.#cellsRead++;
      } else if (this.#opens(path)) {
        scanner.checkDepth(depth);
        scanner.accept(OPEN_OBJECT);
        this.#readMembers(CLOSE_OBJECT, path, depth + 1);
      } else scanner.value(depth);
    }
  }

  #nextPath(parent: string | undefined): string {
    const recent = this.#recent[this.#keysRead++];
    const key = this.#scanner.key(recent?.key);
    if (recent?.key === key && recent.parent === parent) return recent.path;
    const path = parent === undefined ? key : `${parent}.${key}`;
    this.#recent[this.#keysRead - 1] = { parent, key, path };
    return path;
  }

  #opens(path: string): boolean {
    if (!this.parents.has(path)) {
      if (this.parents.size === MOST_COLUMNS) {
        throw this.#scanner.error(TOO_MANY_COLUMNS, "too_large");
      }
      this.parents.set(path, !this.skip?.(path));
    }
    return this.parents.get(path)!;
  }
}

export const TOO_MANY_COLUMNS =
  `there are more than ${MOST_COLUMNS} columns, which is the limit. ` +
  "Give every row the same keys, or give sparse data as LIBSVM.";
