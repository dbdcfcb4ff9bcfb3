/** Follows one score, and says when it has not improved for a while. */
export class EarlyStopping {
  /** How many rounds had been seen at the best score. */
  bestRounds = 0;
  #best = Infinity;
  #rounds = 0;

  constructor(private readonly patience: number, private readonly maximize: boolean) {}

  /** The best score so far, negated where higher is better. */
  get bestLoss(): number {
    return this.#best;
  }

  /** Takes the score of the next round, and returns whether to stop. */
  update(score: number): boolean {
    const loss = this.maximize ? -score : score;
    if (++this.#rounds === 1 || loss < this.#best) {
      this.#best = Number.isNaN(loss) ? Infinity : loss;
      this.bestRounds = this.#rounds;
    }
    return this.#rounds - this.bestRounds >= this.patience;
  }
}
