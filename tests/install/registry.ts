/** As much of JSR's and npm's protocols as publishing and installing one package take. */
import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { VERSION } from "../../cli/version.ts";
import { ROOT } from "../support/runtimes.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { TARBALL } from "./project.ts";

const TYPES = { ".ts": "text/typescript", ".json": "application/json" };
const digest = (kind: string, bytes: Buffer, form) => createHash(kind).update(bytes).digest(form);

export async function startRegistry() {
  const answers = new Map<string, Buffer | object>();
  /** The size of each file that `deno publish` has sent. */
  const published = new Map<string, number>();

  function publish(archive: Buffer): object {
    const folder = scratchFolder();
    execFileSync("tar", ["-xzf", scratchFile("package.tgz", archive), "-C", folder]);
    const manifest = {};
    for (const name of readdirSync(folder, { recursive: true })) {
      if (!statSync(join(folder, name)).isFile()) continue;
      const bytes = readFileSync(join(folder, name));
      const checksum = `sha256-${digest("sha256", bytes, "hex")}`;
      manifest[`/${name}`] = { size: bytes.length, checksum };
      answers.set(`/@copse/boost/${VERSION}/${name}`, bytes);
      published.set(name, bytes.length);
    }
    const { exports } = JSON.parse(readFileSync(join(folder, "deno.json"), "utf8"));
    answers.set(`/@copse/boost/${VERSION}_meta.json`, { manifest, exports });
    answers.set("/@copse/boost/meta.json", { latest: VERSION, versions: { [VERSION]: {} } });
    return { id: "task", status: "success", error: null };
  }

  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(request.url.split("?")[0]);
    const body = Buffer.concat(await Array.fromAsync(request));
    const answer = request.method === "POST" ? publish(body) : answers.get(path);
    response.writeHead(answer ? 200 : 404, {
      "content-type": TYPES[extname(path)] ?? "application/json",
    });
    const missing = { code: "packageVersionNotFound", message: path };
    response.end(Buffer.isBuffer(answer) ? answer : JSON.stringify(answer ?? missing));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `http://127.0.0.1:${server.address().port}/`;

  answers.set("/api/scopes/copse/packages/boost", {});
  const tarball = readFileSync(TARBALL);
  const manifest = JSON.parse(readFileSync(join(ROOT, "out/npm/package.json"), "utf8"));
  const integrity = `sha512-${digest("sha512", tarball, "base64")}`;
  answers.set("/npm/boost.tgz", tarball);
  answers.set("/npm/@copse/boost", {
    name: manifest.name,
    "dist-tags": { latest: VERSION },
    versions: { [VERSION]: { ...manifest, dist: { tarball: `${url}npm/boost.tgz`, integrity } } },
  });

  function close(): void {
    server.closeAllConnections();
    server.close();
  }
  return { url, published, close };
}
