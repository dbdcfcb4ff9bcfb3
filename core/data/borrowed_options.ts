/** For calls that read a table, but take none of the options that reading may advise. */
import type { DataCode } from "../base/error_codes.ts";
import { DataError, messageOf } from "../base/errors.ts";

/** Runs `read`. An error that names an option also says which call has it. */
export function withOptionsOf<T>(call: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof DataError) || messageOf(error, () => "") === error.message) throw error;
    const { code, row, column, problems } = error;
    throw new DataError(
      (option) => `${messageOf(error, option)} For such options, read the data with ${call}.`,
      { code: code as DataCode, row, column, problems },
    );
  }
}
