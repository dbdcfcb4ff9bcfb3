/** The bytes of a file, which a reader may visit in any order and more than once. */
export interface Source {
  /** What messages call it. */
  readonly path: string;
  readonly size: number;
  /** Its position among the files of one table. */
  readonly part?: number;
  /** For a format that has blocks of rows: read those whose middle lies between these fractions of all rows. */
  readonly share?: readonly [from: number, to: number];
  /** For a part of a text file that passes for a file: all of it. */
  readonly whole?: Source;
  /**
   * The bytes from `start` up to `end`, or up to the end of the file. They have a buffer of their
   * own, unless the source takes up the offer of `room`, which must hold them all.
   */
  read(start: number, end: number, room?: ArrayBuffer): Promise<Uint8Array<ArrayBuffer>>;
}

export interface OpenSource extends Source, AsyncDisposable {
  /** True for a pipe: opening its path again would not give these bytes. */
  readonly once: boolean;
}
