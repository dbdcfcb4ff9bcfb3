/** What a single reader learns about columns from rows that fall to other workers. */
import { type Communicator, gatherJson } from "../../../base/communicator.ts";
import { DataError } from "../../../base/errors.ts";
import { isCode } from "../../../table/cell_text.ts";
import { matchNames } from "../../../table/names.ts";
import type { ReadOptions, Table } from "../../../table/table.ts";

/** A column as one worker has found it in one file. */
interface Sighting {
  readonly source: string;
  readonly name: string;
  /** Whether it holds a code such as 02134, which makes it text in all rows. */
  coded: boolean;
  /** Whether it has been read as numbers or dates. */
  parsed: boolean;
}

/** By file, then by the name there: the name in the first file that has the column. */
type Spellings = Map<string, Map<string, string>>;

/**
 * The batches of `read`, with the columns that a single process would find. A worker reads its part
 * a second time only if it has taken codes for numbers, or spelled a name in another way.
 */
export async function* withAgreedColumns(
  read: (options: ReadOptions) => AsyncIterable<Table>,
  options: ReadOptions,
  world: Communicator,
): AsyncGenerator<Table> {
  const sightings = new Map<string, Sighting>();
  let last: Table | undefined, failure: DataError | undefined;
  try {
    for await (last of read(options)) {
      note(last, sightings);
      yield last;
    }
  } catch (error) {
    // A word among numbers is no fault if another part shows that they are codes.
    if (!(error instanceof DataError)) throw error;
    failure = error;
  }
  const own = [...sightings.values()];
  const all = (await gatherJson(world, own)).flat();
  const spellings = spellingsOf(all);
  const spell = (source: string, name: string): string => spellings.get(source)?.get(name) ?? name;
  const coded = new Set(all.filter((it) => it.coded).map((it) => spell(it.source, it.name)));
  if (failure && coded.size === 0) throw failure;

  const misread = ({ source, name, parsed }: Sighting): boolean =>
    spell(source, name) !== name || (parsed && coded.has(name));
  const names = new Set(all.map(({ source, name }) => spell(source, name)));
  if (failure || own.some(misread)) {
    // The reader asks by the caller's name for a column, where it has one.
    const asked = matchNames(names, options.names ?? []);
    const texts = new Set([
      ...all.filter((it) => coded.has(spell(it.source, it.name))).map(({ name }) => name),
      ...[...coded].flatMap((name) => asked.get(name) ?? []),
    ]);
    const kindOf = (name: string) =>
      options.kindOf?.(name) ?? (texts.has(name) ? "category" : undefined);
    let restart = true;
    for await (last of read({ ...options, kindOf })) {
      const { source } = last;
      const columns = last.columns.map((it) => ({ ...it, name: spell(source, it.name) }));
      yield { ...last, columns, restart: restart || last.restart };
      restart = false;
    }
  }
  if (!last?.openEnded) return;
  // A key of JSON that only other parts have is missing here.
  for (const { source, name } of own) names.delete(spell(source, name));
  const values = new Float32Array(0);
  const columns = [...names].map((name) => ({ kind: "number", name, values } as const));
  if (columns.length > 0) yield { ...last, rows: 0, columns, restart: false };
}

function note({ source, columns, restart }: Table, sightings: Map<string, Sighting>): void {
  if (restart) sightings.clear();
  for (const column of columns) {
    const { name } = column;
    const key = `${source}\0${name}`;
    if (!sightings.has(key)) sightings.set(key, { source, name, coded: false, parsed: false });
    const sighting = sightings.get(key)!;
    if (column.kind === "category") sighting.coded ||= column.categories.some(isCode);
    else sighting.parsed = true;
  }
}

function spellingsOf(all: readonly Sighting[]): Spellings {
  const known = new Set<string>();
  const spellings: Spellings = new Map();
  for (const [source, sightings] of Map.groupBy(all, (it) => it.source)) {
    const present = sightings.map(({ name }) => name);
    const spelled = new Map([...matchNames(known, present)].map(([first, own]) => [own, first]));
    for (const name of present) known.add(spelled.get(name) ?? name);
    spellings.set(source, spelled);
  }
  return spellings;
}
