/** All that the library asks of the system under it. A failure has the system's own `code`. */
export interface Host {
  /** How many cores this process may use. */
  cores(): number;
  /** The same for processes that compete for the same cores. */
  identity(): string;
  /** Runs `work` once the event loop has had a turn. */
  soon(work: () => void): void;
  sha256(content: string | Uint8Array): Uint8Array;
  crc32(bytes: Uint8Array): number;
  isAscii(bytes: Uint8Array): boolean;
  isUtf8(bytes: Uint8Array): boolean;
  /** Fails where the content has more than `length` bytes. */
  unpack(codec: Codec, packed: Uint8Array, length: number): Uint8Array;
  packZstd(bytes: Uint8Array): Uint8Array;
  /** The pieces of a gzip file's content, each with the packed bytes that were needed so far. */
  gunzip(packed: AsyncIterable<Uint8Array>): AsyncIterable<{ piece: Uint8Array; used: number }>;
  readonly files: Files;
}

export type Codec = "gzip" | "brotli" | "zstd";

export type Piece = string | Uint8Array;
export type Pieces = Iterable<Piece> | AsyncIterable<Piece>;

export interface Files {
  pathOf(url: URL): string;
  /** Undefined where there is nothing. */
  stat(path: string): Promise<FileStatus | undefined>;
  glob(pattern: string): Promise<string[]>;
  /** The names in a folder, in any order. */
  list(folder: string): Promise<string[]>;
  read(path: string): Promise<Uint8Array>;
  open(path: string): Promise<OpenFile>;
  standardInput(): AsyncIterable<Uint8Array>;
  /** A reader, or a crash, meets either the old content or all of the new. */
  replace(path: string, pieces: Pieces): Promise<void>;
  /** Fails as `replace` would. */
  checkReplaceable(path: string): Promise<void>;
  temporaryFolder(): string;
  /** A new file without a name, which the system frees however the process ends. */
  scratch(folder: string): ScratchFile;
}

export interface FileStatus {
  readonly kind: "file" | "folder" | "other";
  readonly size: number;
}

/** Each read and write gives the number of bytes that it has moved, which may be fewer than all. */
export interface OpenFile extends FileStatus {
  /** Without a `position`, the next bytes of a pipe. */
  read(into: Uint8Array, position?: number): Promise<number>;
  close(): Promise<void>;
}

export interface ScratchFile {
  write(bytes: Uint8Array, position: number): number;
  readSync(into: Uint8Array, position: number): number;
  /** On another thread, while this one computes. */
  read(into: Uint8Array, position: number): Promise<number>;
  close(): void;
}
