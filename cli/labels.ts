import { contentsOf, type Dataset } from "../core/data/dataset.ts";
import { UsageError } from "../core/errors.ts";

/** Only the content of a file shows whether it marks its own label, so this follows reading it. */
export function requireLabel(data: Dataset): Dataset {
  const { labels, source } = contentsOf(data);
  if (labels) return data;
  throw new UsageError(`${source} does not say which column is the label. Add --label COLUMN.`);
}
