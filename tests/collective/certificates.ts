import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Credentials } from "../../collective/net/sockets.ts";
import { scratchFolder } from "../support/scratch.ts";

/** The paths of a key and of its certificate. */
interface Identity {
  readonly key: string;
  readonly cert: string;
}

/** As docs/collective.md makes them. Without an issuer, the certificate signs itself. */
export function makeIdentity(
  name: string,
  { issuer, hosts }: { issuer?: Identity; hosts?: string } = {},
): Identity {
  const folder = scratchFolder();
  const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
  execFileSync("openssl", [
    ..."req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1".split(" "),
    ...["-subj", `/CN=${name}`, "-keyout", key, "-out", cert],
    ...hosts ? ["-addext", `subjectAltName=${hosts}`] : [],
    ...issuer ? ["-CA", issuer.cert, "-CAkey", issuer.key] : [],
    ...issuer ? ["-addext", "basicConstraints=CA:FALSE"] : [],
  ], { stdio: "pipe" });
  return { key, cert };
}

export function credentialsOf(own: Identity, ...trusted: Identity[]): Credentials {
  const read = (path: string): string => readFileSync(path, "utf8");
  const ca = trusted.map(({ cert }) => read(cert)).join("");
  return { key: read(own.key), cert: read(own.cert), ca };
}
