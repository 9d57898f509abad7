// Part of the package's published types, so it imports nothing.

/** A message and its place as plain data. The place is absent when the fault lies with no line. */
export interface PlainMessage {
  message: string;
  file?: string;
  line?: number;
  column?: number;
}

/** What `compile` returns and `--diagnostics json` prints. */
export interface PlainDiagnostic extends PlainMessage {
  severity: "error" | "warning";
  code: string;
  notes: PlainMessage[];
}
