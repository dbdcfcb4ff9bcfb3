/** How a table writes its values, in words. */
import type { Reading } from "../../core/api/describe_model.ts";
import { printable, show, showList } from "../../core/base/text.ts";

const ORDERS = { dmy: "day first", mdy: "month first", ymd: "year first" } as const;

export function readingPairs(
  { missing, decimal, dateOrder }: Reading = {},
): (readonly [string, string])[] {
  const facts = {
    "missing": missing && printable(showList(missing)),
    "decimal mark": decimal && show(decimal),
    "date order": dateOrder && `${dateOrder} (${ORDERS[dateOrder]})`,
  };
  return Object.entries(facts).flatMap(([name, text]) => text ? [[name, text] as const] : []);
}
