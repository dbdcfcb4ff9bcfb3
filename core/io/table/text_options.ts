/** What settles a text file that could be read in two ways. */
export interface TextOptions {
  /** The character between cells. By default it is found from the first lines. */
  readonly delimiter?: string;
}

export const TEXT_OPTIONS = ["delimiter"] as const;
