import type { PackedLibrary } from "./unpack.ts";

interface Loaders {
  import(): Promise<{ default: PackedLibrary }>;
  require(): { default: PackedLibrary };
}

/** The module that holds each platform's library. `npm run package` fills in the table. */
export const PREBUILT: Record<string, Loaders> = {};
