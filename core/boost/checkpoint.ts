import { pathOf } from "../io/path.ts";
import { checkWritable } from "../io/atomic_write.ts";
import { saveModel } from "../io/model/model_file.ts";
import type { Model } from "../model/model.ts";
import { checkInteger, checkOptions } from "../options.ts";

/** Where and how often training saves the model so far. */
export interface CheckpointOptions {
  /** An ordinary model file, replaced atomically each time, and once more when training ends. */
  readonly path: string | URL;
  /** Rounds between saves. 10 by default. */
  readonly every?: number;
}

export class Checkpoint {
  #saved: Model | undefined;

  private constructor(private readonly path: string, private readonly every: number) {}

  /** Finds a bad path before the work that it would lose. */
  static async open(options: CheckpointOptions): Promise<Checkpoint> {
    checkOptions("checkpoint", options, ["path", "every"]);
    const every = checkInteger("checkpoint.every", options.every ?? 10, 1);
    const path = pathOf(options.path);
    await checkWritable(path);
    return new Checkpoint(path, every);
  }

  async afterRound(model: Model): Promise<void> {
    if (model.rounds.length % this.every === 0) await this.save(model);
  }

  /** A model without rounds must not replace the work of an earlier run. */
  async save(model: Model): Promise<void> {
    if (model === this.#saved || model.rounds.length === 0) return;
    await saveModel(this.#saved = model, this.path);
  }
}
