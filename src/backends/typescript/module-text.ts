// What the printer makes of a module: its declarations as plain data, which can go to another thread.

export const RUNTIME = "./runtime/index.js";
export const RUNTIME_CORE = "./runtime/core.js";

export interface Import {
  from: string;
  names?: string[];
  namespace?: string;
  isTypeOnly?: boolean;
}

export interface Parameter {
  name: string;
  type?: string;
  initializer?: string;
  hasQuestionToken?: boolean;
}

export interface Property {
  name: string;
  type: string;
  comments?: string[];
  /** Only a static property has one. */
  initializer?: string;
}

export interface Signature {
  name: string;
  parameters: Parameter[];
  returnType: string;
}

export type Declaration = {
  /** Whole lines. */
  comments?: string[];
  isExported?: boolean;
  /** The source marks that go before it and after it. */
  marks?: [string, string];
} & (
  | ({ kind: "function"; body: Declaration[] } & Signature)
  | { kind: "variable"; isConstant: boolean; name: string; type?: string; initializer?: string }
  /** `declare function`. */
  | ({ kind: "ambient" } & Signature)
  /** `export { name as other }`. */
  | { kind: "alias"; name: string; as: string }
  | { kind: "type"; name: string; type: string }
  | {
      kind: "class";
      name: string;
      properties: Property[];
      constructs: { parameters: Parameter[]; body: string };
      methods: (Signature & { body: string })[];
    }
  | { kind: "statements"; text: string }
);

export interface ModuleText {
  /** The file's name, without a suffix. */
  name: string;
  comments: string[];
  imports: Import[];
  declarations: Declaration[];
  /** Each statement begins a line, and each block ends one with its opening brace. */
  isByLine?: boolean;
  /** Its JavaScript may import the core of the runtime. The TypeScript has the whole, so that an edit can use anything. */
  needsOnlyCore?: boolean;
}

export const statements = (text: string): Declaration => ({ kind: "statements", text });

export const constant = (name: string, initializer: string): Declaration => ({
  kind: "variable",
  isConstant: true,
  name,
  initializer,
});

export function commentLines(comments: string[] = []): string[] {
  // A comment must not end its line early, nor speak to the type checker or the formatter.
  return comments.map((text) => `// ${text.replace(/[\r\n\u2028\u2029]/g, " ").replace(/^(?=[@#/]|prettier-)/, "\\")}`);
}
