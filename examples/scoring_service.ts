// Scores rows over HTTP, on loopback, under Deno or Bun.
//
//   bun examples/scoring_service.ts model.json 8000
//   curl localhost:8000 -d '[{"date": "2001-03-01", "distance": 1452, "origin": "LAS", "destination": "PHL"}]'
import { Buffer } from "node:buffer";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import process from "node:process";
import { Booster, DataError, UsageError } from "@copse/boost";

const MOST_BYTES = 2 ** 20;

const [path = "model.json", port = "8000"] = process.argv.slice(2);
const booster = await Booster.load(path);

async function answer(request: IncomingMessage): Promise<[status: number, body: object]> {
  if (request.method !== "POST") return [405, { error: "POST a JSON list of rows." }];
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of request) if ((bytes += chunk.length) <= MOST_BYTES) chunks.push(chunk);
  if (bytes > MOST_BYTES) return [413, { error: `Send at most ${MOST_BYTES} bytes.` }];

  const rows: unknown = JSON.parse(Buffer.concat(chunks).toString());
  if (!Array.isArray(rows)) return [400, { error: "Expected a JSON list of rows." }];
  const warnings: string[] = [];
  const values = booster.predict(rows, { threads: 1, onWarning: (text) => warnings.push(text) });
  return [200, { predictions: [...values], classes: booster.classes, warnings }];
}

function refusal(error: unknown): [status: number, body: object] {
  if (error instanceof DataError || error instanceof UsageError || error instanceof SyntaxError) {
    return [400, { error: error.message }];
  }
  console.error(error);
  return [500, { error: "The service has failed." }];
}

const server = createServer(async (request, response) => {
  const [status, body] = await answer(request).catch(refusal);
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
});
server.listen(Number(port), "127.0.0.1", () => {
  console.log(`Scoring at http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
