/** How far a run has come, in a form that another process can go on from. */
import type { DataCode } from "../base/error_codes.ts";
import { DataError } from "../base/errors.ts";
import { Field } from "../io/model/field.ts";
import { readModel, RUN_ATTRIBUTE } from "../io/model/xgboost/read_model.ts";
import type { Model } from "../model/model.ts";
import type { History } from "./eval_sets.ts";
import { type Fingerprint, PARTS } from "./fingerprint.ts";

const VERSION = 2;

/** What a run was given. */
export interface Origin {
  /** A digest. */
  readonly parameters: string;
  /** Of the training data. Version 1 has none, nor has a run that no file can resume. */
  readonly data?: Fingerprint;
  /** Of each evaluation set. */
  readonly evals?: ReadonlyMap<string, Fingerprint>;
  /** True for a run that began as version 1, and keeps the schema and the base score that it had. */
  readonly fromVersion1?: boolean;
}

export interface RunState {
  readonly model: Model;
  /** The model at its best round, which is an earlier one of `model` but for dropout's weights. */
  readonly best: Model;
  /** The rounds of this run so far. `history` may have more. */
  readonly done: number;
  readonly history: History;
  /** Whether a callback has ended the run. */
  readonly stopped: boolean;
}

/** The model with one more attribute; docs/formats.md describes it. */
export function modelWithRun(
  { model, best, done, history, stopped }: RunState,
  { parameters, data, evals, fromVersion1 }: Origin,
): Model {
  const scores = Object.entries(history).flatMap(([set, metrics]) =>
    Object.entries(metrics).map((
      [metric, values],
    ) => [set, metric, values.slice(0, done).map(String)])
  );
  const bestWeights = best.rounds.map((trees) => trees.map(({ weight }) => weight));
  const text = JSON.stringify({
    version: VERSION,
    parameters,
    data,
    evals: evals && [...evals],
    fromVersion1: fromVersion1 || undefined,
    done,
    stopped,
    bestWeights,
    scores,
  });
  return { ...model, attributes: new Map([...model.attributes, [RUN_ATTRIBUTE, text]]) };
}

/** `source` names the document in messages, and `file` is its path if it has one. */
export function decodeRun(
  parsed: unknown,
  parameters: string,
  source: string,
  file?: string,
): RunState & Origin {
  const refuse = (problem: string, code: DataCode = "bad_checkpoint"): never => {
    throw new DataError(`${source}: ${problem}.`, { code, file });
  };
  const document = new Field(parsed, source);
  const model = readModel(document, () => {});
  const attribute = document.get("learner").get("attributes").get(RUN_ATTRIBUTE);
  if (!attribute.present) {
    refuse("it is no checkpoint to resume from. Remove it, or continue from it instead");
  }
  const json = attribute.json();
  const version = json.get("version").integer(1, 2 ** 31);
  if (version > VERSION) {
    refuse("a newer Copse wrote this checkpoint. Upgrade Copse", "newer_version");
  }
  if (json.get("parameters").text() !== parameters) {
    refuse("the checkpoint is from a run with other parameters. Remove it, or give the same");
  }
  const done = json.get("done").integer(0, model.rounds.length);
  const rounds = json.get("bestWeights").items().map((list, round) => {
    const trees = model.rounds[round] ?? list.fail("the model has no such round");
    const weights = list.floats(trees.length);
    return trees.map((weighted, i) => ({ ...weighted, weight: weights[i] }));
  });
  const history: History = Object.create(null);
  for (const entry of json.get("scores").items()) {
    const [set, metric, values] = entry.items(3);
    (history[set.text()] ??= Object.create(null))[metric.text()] = values.items(done).map((it) =>
      Number(it.text())
    );
  }
  const stopped = json.get("stopped").flag();
  const fromVersion1 = version === 1 || json.get("fromVersion1").or(false).flag();
  const state = {
    model,
    best: { ...model, rounds },
    done,
    history,
    stopped,
    parameters,
    fromVersion1,
  };
  if (!json.get("data").present) return state;
  const evals = json.get("evals").items().map((entry) => {
    const [name, fingerprint] = entry.items(2);
    return [name.text(), readFingerprint(fingerprint)] as const;
  });
  return { ...state, data: readFingerprint(json.get("data")), evals: new Map(evals) };
}

function readFingerprint(field: Field): Fingerprint {
  const parts = PARTS.map((part) => [part, field.get(part).integer(0, Number.MAX_SAFE_INTEGER)]);
  return Object.fromEntries(parts);
}
