// Statements that differ only in their names, numbers and strings are laid out alike, so prettier need see only one.

/** Words that steer the parser, or that prettier treats specially. */
const SIGNIFICANT = new Set(
  `any as async await bigint boolean break case catch class const constructor continue default delete do else export
  extends false finally for function get if import in infer instanceof interface keyof let never new null number object
  of readonly return satisfies set static string super switch symbol this throw true try type typeof undefined unique
  unknown var void while yield $hole
  afterAll afterEach beforeAll beforeEach define describe fakeAsync fdescribe fit inject it require skip test
  waitForAsync xdescribe xit xtest`.split(/\s+/),
);

/** A comment, a string with the colon that would make it a key, a number, or a word with the dot before it. */
const TOKEN = /\/\/.*|"(?:[^"\\]|\\.)*":?|'(?:[^'\\]|\\.)*'|\d[\w.]*(?:(?<=e)[+-]\d+)?|\.?[A-Za-z_$][\w$]*/g;
/** Prettier copies these as they are. */
const PLAIN = /^(?:"[ !#-&(-[\]-~]*"|\d+(?:\.\d*[1-9])?|[A-Za-z_$][\w$]*)$/;
/** A chain of calls is laid out differently after a name of up to two characters. */
const LONG_NAME = 3;

const isOperand = (token: string): boolean => PLAIN.test(token) && !SIGNIFICANT.has(token);

function classOf(operand: string): string {
  const [first] = operand;
  if (first === '"') return "\x01";
  if (first >= "0" && first <= "9") return "\x02";
  return (first >= "A" && first <= "Z") || /^[$_]+$/.test(operand) ? "\x03" : "\x04";
}

export interface Shape {
  key: string;
  operands: string[];
}

/** Where lines may have to be broken, the widths of the operands are part of the shape. */
export function shapeOf(statement: string, withWidths: boolean): Shape {
  const operands: string[] = [];
  const key = statement.replace(TOKEN, (token) => {
    if (!isOperand(token)) return token;
    operands.push(token);
    const kind = classOf(token);
    return kind + (withWidths ? token.length : kind === "\x04" ? Math.min(token.length, LONG_NAME) : "");
  });
  return { key, operands };
}

/** The text around the operands of a statement that has been laid out. */
export type Template = string[];

/** Undefined if the layout changed an operand, or made one of another token. */
export function templateOf(laidOut: string, { operands }: Shape): Template | undefined {
  const template: Template = [];
  let from = 0;
  for (const { 0: token, index } of laidOut.matchAll(TOKEN)) {
    if (!isOperand(token)) continue;
    if (token !== operands[template.length]) return undefined;
    template.push(laidOut.slice(from, index));
    from = index + token.length;
  }
  return template.length === operands.length ? [...template, laidOut.slice(from)] : undefined;
}

export function filled(template: Template, { operands }: Shape): string {
  let text = template[0];
  for (let k = 0; k < operands.length; k++) text += operands[k] + template[k + 1];
  return text;
}
