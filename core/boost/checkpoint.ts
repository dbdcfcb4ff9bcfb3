/** Keeps the state of a run: in a file, and in the memory of the other workers. */
import { host } from "../../ffi/host/host.ts";
import type { Communicator } from "../base/communicator.ts";
import { DataError } from "../base/errors.ts";
import { checkChoice, checkInteger, checkOptions } from "../base/options.ts";
import { pathOf } from "../base/path.ts";
import type { DatasetData } from "../data/dataset_data.ts";
import { checkWritable, writeAtomically } from "../io/atomic_write.ts";
import { readModelBytes, writerFor, WRITERS } from "../io/model/model_file.ts";
import { parse } from "../io/model/xgboost/json.ts";
import { isUbjson, readUbjson } from "../io/model/xgboost/ubjson_read.ts";
import { reusingTrees } from "../io/model/xgboost/write_model.ts";
import type { Model } from "../model/model.ts";
import type { EvalSet } from "./eval_sets.ts";
import { type Fingerprint, fingerprintOf } from "./fingerprint.ts";
import type { Learner } from "./learner.ts";
import type { Plan } from "./plan.ts";
import { checkReleasedData, withReleasedKinds } from "./released_checkpoint.ts";
import { decodeRun, modelWithRun, type Origin, type RunState } from "./run_state.ts";
import { checkSameData, otherDataError } from "./same_data.ts";
import { SaveSchedule } from "./save_schedule.ts";
import { digestOf } from "./workers/agree_on_plan.ts";

/** Where and how often training saves the model so far. Among workers, only rank 0 does. */
export interface CheckpointOptions {
  /** An ordinary model file, replaced atomically each time, and once more when training ends. */
  readonly path: string | URL;
  /**
   * Rounds between saves. By default 10, but a file above 1 MiB skips saves so that they take at
   * most about a tenth of the time.
   */
  readonly every?: number;
  /** Goes on from the file if it exists, to the result that one unbroken run would have. */
  readonly resume?: boolean;
}

interface CheckpointFile {
  readonly path: string;
  readonly schedule: SaveSchedule;
  readonly resume: boolean;
}

/** What messages call a state that has come from another worker. */
const SHARED = "The checkpoint";

export class Checkpoints {
  #origin: Origin;
  #saved: Model | undefined;
  /** Those of the model that the run continues. */
  #earlierRounds: number | undefined;
  readonly #treeWriter = reusingTrees();
  #resumable = false;
  /** What rank 0's file holds. */
  #found: (RunState & Origin) | undefined;

  private constructor(
    private readonly plan: Plan,
    private readonly file: CheckpointFile | undefined,
  ) {
    this.#origin = { parameters: digestOf(plan) };
  }

  /** Finds a bad path before the work that it would lose, and reads what there is to resume. */
  static async open(options: CheckpointOptions | undefined, plan: Plan): Promise<Checkpoints> {
    const checked = options === undefined ? undefined : checkFile(options);
    const file = plan.context.world.rank === 0 ? checked : undefined;
    if (file) await checkWritable(file.path);
    const checkpoints = new Checkpoints(plan, file);
    await checkpoints.#readFile();
    return checkpoints;
  }

  /** This worker's rows, with the kinds that the run has had so far. */
  asBefore(data: DatasetData): DatasetData {
    const found = this.#found;
    return found?.fromVersion1 ? withReleasedKinds(data, found.model.schema) : data;
  }

  /** The model that the run has started from, where `data` would now give another. */
  async firstModel(data: DatasetData): Promise<Model | undefined> {
    if (!this.#found?.fromVersion1) return undefined;
    const { model } = this.#found;
    await checkReleasedData(model, data, this.plan, (change, column) => {
      throw otherDataError(change, this.file?.path ?? SHARED, this.file?.path, column);
    });
    return { ...model, rounds: [] };
  }

  /** What the other workers have; or else what the file has. */
  async restore(learner: Learner, evalSets: readonly EvalSet[]): Promise<RunState | undefined> {
    const { file, plan: { context: { world } } } = this;
    if (this.#resumable) await this.#takeFingerprints(learner, evalSets);
    const given = { ...this.#origin, model: learner.first };
    if (this.#found) checkSameData(this.#found, given, file?.path ?? SHARED, file?.path);
    const bytes = world.worldSize > 1 ? (await world.loadCheckPoint?.())?.global : undefined;
    if (!bytes?.length) return this.#found;
    const shared = this.#decode(bytes);
    checkSameData(shared, given, SHARED);
    return shared;
  }

  async share(state: RunState): Promise<void> {
    const { world } = this.plan.context;
    if (world.worldSize > 1) {
      await world.checkPoint?.(() => WRITERS.ubj(modelWithRun(state, this.#origin)));
    }
  }

  async saveIfDue(state: RunState): Promise<void> {
    // Reading the rounds of a model copies their list, so it is done only once.
    this.#earlierRounds ??= state.model.rounds.length - state.done;
    await this.file?.schedule.saveIfDue(this.#earlierRounds + state.done, () => this.save(state));
  }

  /** Gives the bytes written. A model without rounds must not replace the work of an earlier run. */
  async save(state: RunState): Promise<number> {
    const { file } = this;
    if (!file || state.model === this.#saved || state.model.rounds.length === 0) return 0;
    this.#saved = state.model;
    // A run that a callback has ended, as Ctrl-C does, is one to go on with.
    const model = file.resume
      ? modelWithRun({ ...state, stopped: false }, this.#origin)
      : state.model;
    const named = writerFor(file.path);
    // A forest file has no room for the state of a run.
    const write = file.resume && named === WRITERS.forest ? WRITERS.json : named;
    const bytes = write(model, this.#treeWriter);
    await writeAtomically(file.path, bytes);
    return bytes.length;
  }

  async #readFile(): Promise<void> {
    const { file, plan: { context: { world } } } = this;
    // Only rank 0 has the file, but every worker has rows to add to the fingerprints.
    const resumable = Uint32Array.of(+!!file?.resume);
    await world.allreduce(resumable, "max");
    this.#resumable = resumable[0] > 0;
    const own = file?.resume && await host.files.stat(file.path)
      ? (await readModelBytes(file.path)).bytes
      : undefined;
    this.#found = own && this.#decode(own, file!.path);
    if (world.worldSize > 1) {
      const bytes = await shareFile(world, own);
      this.#found = bytes.length > 0 ? this.#decode(bytes) : undefined;
    }
    this.#origin = { ...this.#origin, fromVersion1: this.#found?.fromVersion1 };
  }

  async #takeFingerprints({ set, first }: Learner, evalSets: readonly EvalSet[]): Promise<void> {
    const training = { data: set.data, features: set.bins().features };
    const data = await fingerprintOf(training, first, this.plan);
    const evals = new Map<string, Fingerprint>();
    for (const it of evalSets) {
      evals.set(it.name, it.data === set.data ? data : await fingerprintOf(it, first, this.plan));
    }
    this.#origin = { ...this.#origin, data, evals };
  }

  #decode(bytes: Uint8Array, file?: string): RunState & Origin {
    const source = file ?? SHARED;
    let document: unknown;
    try {
      document = isUbjson(bytes)
        ? readUbjson(bytes, source)
        : parse(new TextDecoder().decode(bytes));
    } catch (cause) {
      throw new DataError(
        `${source} is no checkpoint, or is cut short. Remove it to start again.`,
        { code: "bad_checkpoint", file, cause },
      );
    }
    return decodeRun(document, this.#origin.parameters, source, file);
  }
}

/** The bytes that one worker has. Restarted, it finds a later file, but replays the calls of the first. */
async function shareFile(world: Communicator, own: Uint8Array | undefined): Promise<Uint8Array> {
  const length = Float64Array.of(own?.length ?? 0);
  await world.allreduce(length, "max");
  const words = new Uint32Array(Math.ceil(length[0] / 4));
  const bytes = new Uint8Array(words.buffer, 0, length[0]);
  if (own?.length === bytes.length) bytes.set(own);
  await world.allreduce(words, "max");
  return bytes;
}

function checkFile(options: CheckpointOptions): CheckpointFile {
  checkOptions("checkpoint", options, ["path", "every", "resume"]);
  const every = options.every ?? undefined;
  return {
    path: pathOf(options.path),
    schedule: new SaveSchedule(
      every === undefined ? every : checkInteger("checkpoint.every", every, 1),
    ),
    resume: checkChoice("checkpoint.resume", options.resume ?? false, [false, true]),
  };
}
