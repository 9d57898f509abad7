import { createHash } from "node:crypto";

export const digest = (contents: string | Uint8Array): string =>
  createHash("sha256").update(contents).digest("hex").slice(0, 32);
