/** Makes one table of batches. */
import type { CacheFile } from "../base/cache_file.ts";
import { DataError } from "../base/errors.ts";
import { firstAbove } from "../base/search.ts";
import { show } from "../base/text.ts";
import { ChunkedColumn } from "./chunked_column.ts";
import { joinConventions } from "./conventions.ts";
import { isIndexName } from "./names.ts";
import { joinSparse, type SparseMatrix } from "./sparse_matrix.ts";
import type { StoredTable, Table } from "./table.ts";
import type { Conventions } from "./text_options.ts";

/**
 * Columns are matched by name, and one that a batch lacks is missing there. With `file`, dense
 * values go there as they arrive. Without it, the arrays of the batches are kept.
 */
export async function joinBatches(
  batches: AsyncIterable<Table>,
  file?: CacheFile,
): Promise<StoredTable> {
  let joiner = new Joiner(file);
  for await (const batch of batches) {
    if (batch.restart) joiner = new Joiner(file);
    joiner.append(batch);
  }
  return joiner.finish();
}

class Joiner {
  readonly #columns = new Map<string, ChunkedColumn>();
  readonly #matrices: SparseMatrix[] = [];
  readonly #starts: number[] = [];
  readonly #locators: Table["locate"][] = [];
  /** The column names of each source, or none for one that may lack any. */
  readonly #sources = new Map<string, Set<string>>();
  #shape: Pick<Table, "named" | "roles" | "source"> | undefined;
  #rows = 0;
  #conventions: Conventions | undefined;
  #openEnded = true;

  constructor(private readonly file: CacheFile | undefined) {}

  append(
    { rows, columns, sparse, named, roles, source, locate, openEnded, conventions }: Table,
  ): void {
    this.#conventions = joinConventions(this.#conventions, conventions);
    this.#openEnded &&= !!openEnded;
    const shape = this.#shape ??= { named, roles, source };
    if (
      named !== shape.named || (this.#starts.length > 0 && !!sparse !== this.#matrices.length > 0)
    ) {
      throw new DataError(
        `${source} does not fit ${shape.source}: only one of them ${
          named !== shape.named ? "names its columns" : "is sparse"
        }.`,
        { code: "bad_shape" },
      );
    }
    if (!this.#sources.has(source)) this.#sources.set(source, new Set());
    for (const column of columns) {
      const { name } = column;
      if (!openEnded) this.#sources.get(source)!.add(name);
      if (!this.#columns.has(name)) this.#columns.set(name, new ChunkedColumn(name, this.file));
      this.#columns.get(name)!.append(column, this.#rows, locate);
    }
    if (sparse) this.#matrices.push(sparse);
    this.#starts.push(this.#rows);
    this.#locators.push(locate);
    this.#rows += rows;
  }

  finish(): StoredTable {
    const { source = "The data", named = true, roles } = this.#shape ?? {};
    for (const [lacking, names] of this.#sources) {
      const absent = [...this.#columns.keys()].find((name) =>
        !names.has(name) && !isIndexName(name)
      );
      if (absent === undefined || names.size === 0) continue;
      throw new DataError(
        (option) =>
          `${lacking} lacks the column ${show(absent)}, which another file has. ` +
          `Add it, or pass ${option("ignore", [absent])}.`,
        { code: "missing_column", file: lacking, column: absent },
      );
    }
    const more = this.#sources.size - 1;
    return {
      rows: this.#rows,
      columns: [...this.#columns.values()].map((column) => column.finish(this.#rows)),
      sparse: this.#matrices.length > 0 ? joinSparse(this.#matrices) : undefined,
      named,
      roles,
      openEnded: this.#openEnded,
      conventions: this.#conventions,
      source: more > 0 ? `${source} and ${more} more` : source,
      locate: joinLocators(this.#starts, this.#locators),
    };
  }
}

function joinLocators(
  starts: readonly number[],
  locators: readonly Table["locate"][],
): Table["locate"] {
  return (row) => {
    const batch = firstAbove(starts, 0, starts.length, row) - 1;
    return locators[batch](row - starts[batch]);
  };
}
