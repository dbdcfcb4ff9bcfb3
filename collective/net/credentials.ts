import { createPrivateKey, X509Certificate } from "node:crypto";
import { CollectiveError } from "../errors.ts";

/** Certificates and a key, as PEM text. */
export interface Credentials {
  /** This side's private key, without a passphrase. */
  readonly key: string;
  /** This side's certificate. */
  readonly cert: string;
  /** The authorities that may sign the other side's certificate, or that one if it signs itself. */
  readonly ca: string;
}

/**
 * Deno listens with a wrong key, and then fails every handshake without saying why. Without `ca`,
 * both runtimes trust every public authority.
 */
export function checkCredentials({ key, cert, ca }: Credentials): void {
  const parse = <T>(what: string, read: () => T): T => {
    try {
      return read();
    } catch (cause) {
      throw new CollectiveError(
        `TLS: expected ${what} in PEM form, found none.`,
        { code: "bad_argument", cause },
      );
    }
  };
  const own = parse("a certificate", () => new X509Certificate(cert));
  const secret = parse("a private key without a passphrase", () => createPrivateKey(key));
  parse("a certificate that vouches for the other side", () => new X509Certificate(ca));
  if (!own.checkPrivateKey(secret)) {
    throw new CollectiveError(
      `TLS: the key is not that of the certificate for ${own.subject}.`,
      { code: "bad_argument" },
    );
  }
}
