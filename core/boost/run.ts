/** The one boosting loop, which `train`, `crossValidate` and `tune` step through. */
import type { Scores } from "../metric/evaluation.ts";
import type { Model } from "../model/model.ts";
import { EarlyStopping } from "./early_stopping.ts";
import { type EvalSet, EvalSets } from "./eval_sets.ts";
import type { Learner } from "./learner.ts";
import type { Plan } from "./plan.ts";
import type { RunState } from "./run_state.ts";
import { Trainer } from "./trainer.ts";

/** One model of a run: the only one, or that of a fold. */
export interface Member {
  readonly learner: Learner;
  readonly evalSets: readonly EvalSet[];
  /** The one of `evalSets` that early stopping watches. */
  readonly watched?: EvalSet;
  /** How far it has come in another process. All members of a run have come equally far. */
  readonly resumed?: RunState;
}

export interface HeldOutMargins {
  /** A fold's rising rows. Undefined where the margins are those of a whole evaluation set. */
  readonly rows?: Uint32Array;
  /** Row-major. */
  readonly margins: Float32Array;
}

interface Growing {
  readonly trainer: Trainer;
  readonly evalSets: EvalSets;
  readonly watched?: EvalSet;
  best: Model;
}

/** Models that grow side by side. Early stopping follows the mean of their watched scores. */
export class Run {
  readonly #members: Growing[];
  readonly #stopping: EarlyStopping;
  #done = 0;
  #converged = false;
  #stopped: boolean;

  constructor(private readonly plan: Plan, members: readonly Member[]) {
    this.#members = members.map(({ learner, evalSets: sets, watched, resumed }) => {
      const trainer = new Trainer(learner, plan, resumed?.model ?? learner.first);
      const past = resumed?.done ? resumed.history : undefined;
      const evalSets = new EvalSets(learner, plan, sets, trainer.margins, past);
      return { trainer, evalSets, watched, best: resumed?.best ?? learner.first };
    });
    this.#stopping = new EarlyStopping(plan.patience, !!plan.goal?.maximize);
    const [{ resumed }] = members;
    this.#stopped = !!resumed?.stopped;
    while (this.#done < (resumed?.done ?? 0)) this.#countRound();
  }

  /** How many rounds have run. */
  get done(): number {
    return this.#done;
  }

  /** Whether the rounds are used up, the score has stopped improving, or `stop` was called. */
  get finished(): boolean {
    return this.#done >= this.plan.rounds || this.#converged || this.#stopped;
  }

  /** The best mean score so far, negated where higher is better, and how many rounds it took. */
  get best(): { loss: number; rounds: number } {
    return { loss: this.#stopping.bestLoss, rounds: this.#stopping.bestRounds };
  }

  /** How many rounds the result has: with early stopping those up to the best, or else all. */
  get kept(): number {
    return this.plan.patience < Infinity ? this.#stopping.bestRounds : this.#done;
  }

  /** The sum of `eta` over the rounds that have run in this process. */
  get totalRate(): number {
    return this.#members[0].trainer.totalRate;
  }

  /** Adds a round to every model, and gives the scores of each, by evaluation set. */
  async step(): Promise<Record<string, Scores>[]> {
    const scores: Record<string, Scores>[] = [];
    for (const { trainer, evalSets } of this.#members) {
      await trainer.boost();
      scores.push(await evalSets.record(trainer.trees));
    }
    this.#countRound();
    if (this.kept === this.#done) {
      for (const member of this.#members) member.best = member.trainer.model;
    }
    return scores;
  }

  stop(): void {
    this.#stopped = true;
  }

  /** The state of each model, between two steps. */
  states(): RunState[] {
    return this.#members.map(({ trainer: { model }, evalSets: { history }, best }) => (
      { model, best, done: this.#done, history, stopped: this.#stopped }
    ));
  }

  /** For each model, the margins of its watched rows after the rounds that are `kept`. */
  heldOutMargins(): HeldOutMargins[] {
    return this.#members.flatMap(({ evalSets, watched, best }) =>
      watched
        ? {
          rows: watched.rows,
          margins: evalSets.margins(watched.name, best.rounds.flat()).slice(),
        }
        : []
    );
  }

  #countRound(): void {
    const round = this.#done++;
    const { goal } = this.plan;
    if (!goal || !this.#members[0].watched) return;
    const scores = this.#members.map(({ evalSets, watched }) =>
      evalSets.history[watched!.name][goal.name][round]
    );
    this.#converged = this.#stopping.update(mean(scores));
  }
}

/** Leaves out NaN: a fold without one of the classes has no AUC, and the others still do. */
export function mean(values: readonly number[]): number {
  const known = values.filter((value) => !Number.isNaN(value));
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}
