/** Dates as people write them, put into ISO 8601. Whether they exist is left to date_text.ts. */

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
/** The order of day, month and year in a date of numbers. */
export type DateOrder = typeof DATE_ORDERS[number];

const MONTHS = [
  "jan(?:uary)?",
  "feb(?:ruary)?",
  "mar(?:ch)?",
  "apr(?:il)?",
  "may",
  "june?",
  "july?",
  "aug(?:ust)?",
  "sep(?:t|tember)?",
  "oct(?:ober)?",
  "nov(?:ember)?",
  "dec(?:ember)?",
];

const WEEKDAY =
  /(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? )?/.source;
const MONTH = `(?<month>${MONTHS.join("|")})\\.?`;
const DAY = /(?<day>\d\d?)(?:st|nd|rd|th)?/.source;
const YEAR = /(?<year>\d{4}|\d\d)/.source;
const CLOCK = /(?<hour>\d\d?):(?<minute>\d\d)(?<seconds>:\d\d(?:[.,]\d+)?)?/.source;
const HALF = /(?: ?(?<half>[ap])\.?m\.?)?/.source;
const ZONE = /(?: ?(?:Z|UTC|GMT))?(?: ?(?<offset>[+-]\d\d(?::?\d\d)?)(?: \([^()]+\))?)?/.source;
const TIME = `(?:(?:T|,? | at )${CLOCK}${HALF}${ZONE})?`;

const FORMS = [
  /(?<year>\d{4})(?<gap>[-/.])(?<month>\d\d?)\k<gap>(?<day>\d\d?)/.source + TIME,
  /(?<first>\d\d?)(?<gap>[-/]|\. ?)(?<second>\d\d?)\k<gap>(?<third>\d{4}|\d\d)/.source + TIME,
  `${DAY}\\.?[-/ ]?${MONTH},?[-/ ]?${YEAR}${TIME}`,
  `${MONTH}[-/ ]${DAY},?[-/ ]${YEAR}${TIME}`,
  `(?<year>\\d{4})[-/ ]${MONTH}[-/ ]${DAY}${TIME}`,
  `${MONTH} ${DAY} ${CLOCK}${ZONE} (?<year>\\d{4})`,
].map((form) => new RegExp(`^${WEEKDAY}${form}$`, "i"));

/** Rules out most other text for less than the forms cost. */
const START = new RegExp(`^${WEEKDAY}(?:\\d{1,4}[^\\d,]|\\d{8}T|${MONTH}[-/\\s])`, "i");

const COMPACT = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/;
const MONTH_NUMBERS = new Map(MONTHS.map((name, i) => [name.slice(0, 3), String(i + 1)]));

/** Two-digit years from here on are in the 1900s, as in POSIX. */
const PIVOT_YEAR = 69;

type Fields = Partial<Record<string, string>>;

export function mayBeDate(text: string): boolean {
  return text.length >= 6 && text.length <= 100 && START.test(text);
}

/** Undefined for text of no known form, and for a form such as 01/02/2024 without an `order`. */
export function toIso(text: string, order: DateOrder | undefined): string | undefined {
  if (!mayBeDate(text)) return undefined;
  if (COMPACT.test(text)) return text.replace(COMPACT, "$1-$2-$3T$4:$5:$6");
  const spaced = text.replace(/\s{2,}|[^\S ]/g, " ");
  for (const form of FORMS) {
    const fields = form.exec(spaced)?.groups;
    if (!fields) continue;
    const [day, time] = [dayOf(fields, order), timeOf(fields)];
    return day === undefined || time === undefined ? undefined : day + time;
  }
  return undefined;
}

function dayOf(fields: Fields, order: DateOrder | undefined): string | undefined {
  const { first, second, third, gap } = fields;
  // 1.2.10 is a version.
  if (gap === "." && third?.length === 2 && `${first}${second}`.length < 4) return undefined;
  const [year, month, day] = first === undefined
    ? [fields.year, fields.month, fields.day]
    : order === "dmy"
    ? [third, second, first]
    : order === "mdy"
    ? [third, first, second]
    : order === "ymd" && first.length === 2
    ? [first, second, third]
    : [];
  if (!year || !month || !day || day.length > 2) return undefined;
  const century = year.length === 4 ? "" : Number(year) < PIVOT_YEAR ? "20" : "19";
  const number = MONTH_NUMBERS.get(month.slice(0, 3).toLowerCase()) ?? month;
  return `${century}${year}-${number.padStart(2, "0")}-${day.padStart(2, "0")}`;
}

function timeOf({ hour, minute, seconds = "", half, offset = "" }: Fields): string | undefined {
  if (hour === undefined) return "";
  if (half && Number(hour) > 12) return undefined;
  const hours = half ? Number(hour) % 12 + (half.toLowerCase() === "p" ? 12 : 0) : hour;
  return `T${String(hours).padStart(2, "0")}:${minute}${seconds}${offset}`;
}
