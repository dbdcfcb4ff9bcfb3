/** What a worker keeps so that a restarted one can catch up: the last checkpoint, and the results since. */
import { CollectiveError } from "../errors.ts";
import { encodeFrame } from "../net/frames.ts";
import type { Progress } from "../protocol.ts";

/** Results beyond this many bytes since a checkpoint are not kept. */
const MOST_BYTES = 2 ** 29;

type State = Uint8Array | (() => Uint8Array);

interface Entry {
  readonly call: string;
  readonly result: Uint8Array;
}

/** The results of consecutive calls. It counts all, but may have kept only the first. */
class Results {
  count = 0;
  readonly entries: Entry[] = [];
  #bytes = 0;

  add(call: () => string, result: Uint8Array | undefined): void {
    // An entry has a cost beside its result, so that endless empty calls are bounded too.
    const kept = result && this.entries.length === this.count &&
      (this.#bytes += result.length + 256) <= MOST_BYTES;
    if (kept) this.entries.push({ call: call(), result });
    this.count++;
  }

  replay(seq: number, call: string): Uint8Array {
    const entry = this.entries[seq];
    if (entry?.call === call) return entry.result;
    throw new CollectiveError(
      entry
        ? `The restarted worker called ${call} where the job has called ${entry.call}.`
        : "The job cannot recover: it has made more than 512 MiB of results since its last checkpoint.",
    );
  }
}

export class Journal {
  version = 0;
  #states: State[] = [];
  /** Of the calls before `loadCheckPoint`, which a restarted worker makes again. */
  readonly setup = new Results();
  recent = new Results();

  /** The global state, then the local one of each rank. */
  get states(): Uint8Array[] {
    return this.#states = this.#states.map((state) =>
      typeof state === "function" ? state() : state
    );
  }

  get progress(): Progress {
    return [this.version, this.setup.count, this.recent.count];
  }

  checkPoint(states: State[]): void {
    this.version++;
    this.#states = states;
    this.recent = new Results();
  }

  /** The length of a JSON description, the description, and then all the bytes that it lists. */
  toBytes(): Uint8Array {
    const lists = [this.setup, this.recent];
    const blobs = [this.states, lists.flatMap(({ entries }) => entries.map(({ result }) => result))]
      .flat();
    const description: Description = {
      version: this.version,
      states: this.states.map(({ length }) => length),
      lists: lists.map(({ count, entries }) => ({
        count,
        entries: entries.map(({ call, result }) => [call, result.length]),
      })),
    };
    const parts = [encodeFrame(description), ...blobs];
    const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
    parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
    return bytes;
  }

  static fromBytes(bytes: Uint8Array): Journal {
    let end = 4;
    const take = (length: number): Uint8Array => bytes.subarray(end, end += length);
    const text = take(new DataView(bytes.buffer, bytes.byteOffset).getInt32(0, true));
    const { version, states, lists }: Description = JSON.parse(new TextDecoder().decode(text));
    const journal = new Journal();
    journal.version = version;
    journal.#states = states.map((length) => take(length).slice());
    [journal.setup, journal.recent].forEach((results, i) => {
      for (const [call, length] of lists[i].entries) results.add(() => call, take(length).slice());
      results.count = lists[i].count;
    });
    return journal;
  }
}

interface Description {
  readonly version: number;
  readonly states: number[];
  readonly lists: { count: number; entries: [call: string, bytes: number][] }[];
}
