/** The files that the manual's examples take for granted. */
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Dataset, train } from "../../mod.ts";
import { LIGHTGBM } from "../core/io/model/samples.ts";
import { times } from "../support/random.ts";
import { ROOT } from "../support/runtimes.ts";

const VEGA = join(ROOT, "node_modules/vega-datasets/data");

const csv = (rows: object[]): string =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells}\n`).join("");

export async function writeManualFiles(folder: string): Promise<void> {
  const flights = JSON.parse(readFileSync(join(VEGA, "flights-2k.json"), "utf8"));
  const homes = times(60, (i) => ({ size: 30 + i, rooms: 1 + i % 4, age: i % 7, price: i / 10 }));
  const { booster } = await train(Dataset.fromRows(homes, { label: "price" }), {}, { rounds: 3 });
  const files = {
    "flights.csv": csv(flights),
    "new-flights.csv": csv(flights.slice(0, 10)),
    "parts/0.csv": csv(flights.slice(0, 1000)),
    "parts/1.csv": csv(flights.slice(1000)),
    "churn.csv": csv(times(200, (i) => ({ months: i % 23, churn: +(i % 23 < 4 + i % 5) }))),
    "clicks.csv": csv(times(80, (i) => ({ query: i >> 3, match: i % 7, grade: i % 7 >> 1 }))),
    "clicks.libsvm": "1 qid:7 3:0.5 10:1\n0 qid:7 2:1\n",
    "umsatz.csv": "tag;preis;menge\n01/02/24;1,5;30\n02/02/24;2,5;12\n",
    "loans.csv": ",issued,amount,rate,purpose,repaid\n" +
      '0,31/01/2024,"$12,000",8.9%,car,yes\n1,01/02/2024,"$3,500",pending,wedding,no\n' +
      "2,15/02/2024,$800,12.1%,car,yes\n",
    "homes.json": booster.toBytes(),
    "dump.txt": booster.dump(),
    "lightgbm.txt": LIGHTGBM,
  };
  mkdirSync(join(folder, "parts"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  copyFileSync(join(VEGA, "penguins.json"), join(folder, "penguins.json"));
}
