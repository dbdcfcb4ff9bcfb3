/** Which rounds a checkpoint is saved after. */

const DEFAULT_EVERY = 10;
/** A pause in saving is this many times as long as the save before it. */
const PAUSE_PER_SAVE = 10;
/** A smaller file costs little more than an empty one, so it is saved whenever it is due. */
const SMALL_BYTES = 2 ** 20;

/**
 * Each save writes the whole model, so saves at a fixed number of rounds take quadratic time.
 * Unless `every` is given, those of a large file are therefore held to a share of the time.
 */
export class SaveSchedule {
  #pausedUntil = -Infinity;

  constructor(
    private readonly every: number | undefined,
    private readonly now: () => number = () => performance.now(),
  ) {}

  /** Calls `save`, which gives the size of its file, if a model of so many `rounds` is due. */
  async saveIfDue(rounds: number, save: () => Promise<number>): Promise<void> {
    if (rounds % (this.every ?? DEFAULT_EVERY) !== 0) return;
    const start = this.now();
    if (start < this.#pausedUntil) return;
    if (await save() <= SMALL_BYTES || this.every !== undefined) return;
    const end = this.now();
    this.#pausedUntil = end + PAUSE_PER_SAVE * (end - start);
  }
}
