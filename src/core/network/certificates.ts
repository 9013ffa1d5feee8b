import { codeOf } from "../errors.js";

const UNKNOWN_ISSUER = /SELF_SIGNED|^UNABLE_TO_(?:GET_ISSUER|VERIFY_LEAF)/;

/** Waiting does not mend a certificate. */
export const isCertificateFault = (failure: unknown): boolean => /CERT|^UNABLE_TO_/.test(codeOf(failure) ?? "");

/** A sentence to add to an error's message, or "". */
export function adviceOnTrust(failure: unknown): string {
  return UNKNOWN_ISSUER.test(codeOf(failure) ?? "") ? " For a company's own CA, set NODE_EXTRA_CA_CERTS." : "";
}
