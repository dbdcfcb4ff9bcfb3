/** The labels that an objective or a metric accepts. */
export interface Domain {
  readonly expected: string;
  has(label: number): boolean;
}

export const FINITE: Domain = { expected: "a finite label", has: Number.isFinite };

export const ZERO_OR_ONE: Domain = {
  expected: "a label of 0 or 1",
  has: (label) => label === 0 || label === 1,
};

export const ZERO_TO_ONE: Domain = {
  expected: "a label from 0 to 1",
  has: (label) => label >= 0 && label <= 1,
};

export function above(bound: number): Domain {
  return { expected: `a label above ${bound}`, has: (label) => label > bound };
}

export const NOT_NEGATIVE: Domain = {
  expected: "a label of at least 0",
  has: (label) => label >= 0,
};

export const NOT_ZERO: Domain = { expected: "a label other than 0", has: (label) => label !== 0 };

export function classNumbers(count: number): Domain {
  return {
    expected: `a class from 0 to ${count - 1}`,
    has: (label) => Number.isInteger(label) && label >= 0 && label < count,
  };
}

/** The gain of a relevance is 2^label - 1, or else the label itself. */
export function relevance(exponentialGain: boolean): Domain {
  if (!exponentialGain) return NOT_NEGATIVE;
  return {
    ...classNumbers(32),
    expected: "a whole relevance from 0 to 31 (or set ndcg_exp_gain to false)",
  };
}
