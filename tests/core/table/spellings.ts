/** Random tables, and the many ways in which people write the same one. */
import { type Random, times } from "../../support/random.ts";
import type { Columns } from "../../support/sources.ts";

/** What all the tables of one project share. */
export interface Habits {
  readonly dateOrder: "dmy" | "mdy";
  readonly currency: string;
  readonly unit: string;
}

export const MARKER = -999;

export function randomHabits(random: Random): Habits {
  return {
    dateOrder: random.pick(["dmy", "mdy"] as const),
    currency: random.pick(["$", "€", "USD "]),
    unit: random.pick(["%", " kg", " min"]),
  };
}

/** Plain values. The label depends on every column, and on which of its cells are missing. */
export function randomTable(random: Random, rows: number): Columns {
  const column = <T>(make: (row: number) => T) =>
    times(rows, (row) => row > 0 && random.chance(0.15) ? null : make(row));
  const features = {
    size: column(() => random.integer(-2e5, 2e7) / 4),
    price: column(() => random.integer(-9000, 9000) / 2),
    share: column(() => random.integer(0, 400) / 4),
    count: column(() => random.integer(0, 5000)),
    // The first day shows the order of all.
    day: column((row) =>
      new Date(Date.UTC(2024, random.integer(0, 11), row ? random.integer(1, 28) : 25))
    ),
    paid: column(() => random.chance()),
    city: column(() => random.pick(["Oslo", "Łódź", "San José", "Rome"])),
  };
  return Object.entries({ ...features, y: times(rows, () => random.integer(0, 99)) });
}

/** The table as one writer has it. Each column is either all text or all plain values. */
export function respell(table: Columns, random: Random, habits: Habits): Columns {
  const mark = random.pick([".", ","]);
  const group = random.pick(["", mark === "." ? "," : ".", " ", "'"]);
  const minus = random.pick([
    (it) => `-${it}`,
    (it) => `(${it})`,
    (it) => `${it}-`,
    (it) => `−${it}`,
  ]);
  const amount = (value: number, before = "", after = "", decimals = 2): string => {
    const [whole, fraction] = Math.abs(value).toFixed(decimals).split(".");
    const digits = whole.replace(/\B(?=(\d{3})+$)/g, group) + (fraction ? mark + fraction : "");
    return (value < 0 ? minus(before + digits) : before + digits) + after;
  };
  const separator = random.pick(["/", "-"]);
  const local = (date: Date): string => {
    const [year, month, day] = date.toJSON().slice(0, 10).split("-");
    return (habits.dateOrder === "dmy" ? [day, month, year] : [month, day, year]).join(separator);
  };
  const writers = {
    size: (value) => amount(value),
    price: (value) => amount(value, habits.currency),
    share: (value) => amount(value, "", habits.unit),
    day: random.pick([local, (date) => date.toJSON(), (date) => date.toJSON().slice(0, 10)]),
    city: (text) => text,
  };
  return table.map(([name, cells]) => {
    if (name === "y") return [name, cells];
    // A text file has one decimal mark, and spells a plain number with a point.
    const mayBePlain = mark === "." || typeof cells[0] !== "number";
    if (!writers[name] || (mayBePlain && random.chance(0.3))) {
      const marked = typeof cells[0] === "number" && random.chance();
      return [name, cells.map((cell) => cell ?? (marked ? MARKER : null))];
    }
    const gaps = name === "city"
      ? ["", `${MARKER}`]
      : ["", "NA", "null", "?", "#DIV/0!", `${MARKER}`];
    const pad = random.chance() ? " " : "";
    return [
      name,
      cells.map((cell) => cell === null ? random.pick(gaps) : pad + writers[name](cell) + pad),
    ];
  });
}
