import { loadKernels } from "../../ffi/kernels.ts";
import { libraryPath, supportedLevels } from "../../ffi/library.ts";

/** Both libraries at each level that this CPU runs. The checked one is first, to catch a stray write. */
export const BUILDS = (["copse-checked", "copse"] as const).flatMap((library) => {
  const path = libraryPath(library);
  return supportedLevels(path).map((level) => (
    { name: `${library} ${level}`, kernels: loadKernels(path, level) }
  ));
});
