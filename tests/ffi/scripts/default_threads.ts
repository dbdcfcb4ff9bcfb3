/** Prints how many threads a run uses when it is not told. */
import { localContext } from "../../../core/base/context.ts";

console.log(localContext().threads);
