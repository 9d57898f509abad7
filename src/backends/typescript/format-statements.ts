// Gives the layout that prettier would give a whole module, while showing it only one statement of each shape.
import { HOLE, type Outlined, outline, type Run } from "./format-outline";
import { filled, type Shape, shapeOf, type Template, templateOf } from "./format-shapes";
import { layOut, PAGE_WIDTH } from "./prettier";

const INDENT = "  ";
const SEPARATOR = "$next;\n";
/** In characters. Small batches keep prettier's trees out of the old generation of the heap. */
const BATCH = 10_000;
/** A page on which no line has to be broken. */
const UNLIMITED = Infinity;

interface Placed {
  statement: Outlined;
  /** In blocks. */
  depth: number;
}

/** The layouts of statements at their depths, without the indentation of those depths. */
async function layOutEach(examples: Placed[], width: number): Promise<string[]> {
  const texts: string[] = [];
  while (texts.length < examples.length) {
    let batch = "";
    for (let k = texts.length; k < examples.length && batch.length < BATCH; k++) {
      const { statement, depth } = examples[k];
      batch += `${"{\n".repeat(depth)}${statement.text}\n${"}\n".repeat(depth)}${SEPARATOR}`;
    }
    for (const text of (await layOut(batch, width)).split(`\n${SEPARATOR}`).slice(0, -1)) {
      const { depth } = examples[texts.length];
      const lines = text.split("\n");
      const own = lines.slice(depth, lines.length - depth);
      texts.push(own.map((line) => line.slice(INDENT.length * depth)).join("\n"));
    }
  }
  return texts;
}

/** Layouts on a page of one width. */
class Page {
  private readonly templates = new Map<string, Template | undefined>();

  constructor(private readonly width: number) {}

  async layOut(placed: Placed[]): Promise<string[]> {
    const { templates, width } = this;
    const shapes = placed.map(({ statement, depth }): Shape => {
      const { key, operands } = shapeOf(statement.text, width !== UNLIMITED);
      return { key: `${depth} ${key}`, operands };
    });
    const texts = new Map<number, string>();
    const learn = async (indices: number[]): Promise<void> => {
      const examples = indices.map((index) => placed[index]);
      for (const [k, text] of (await layOutEach(examples, width)).entries()) {
        texts.set(indices[k], text);
        templates.set(shapes[indices[k]].key, templateOf(text, shapes[indices[k]]));
      }
    };
    const unknown = new Map<string, number>();
    for (const [index, { key }] of shapes.entries()) if (!templates.has(key)) unknown.set(key, index);
    await learn([...unknown.values()]);
    await learn([...shapes.keys()].filter((index) => !texts.has(index) && !templates.get(shapes[index].key)));
    return shapes.map((shape, index) => texts.get(index) ?? filled(templates.get(shape.key)!, shape));
  }
}

function fits(text: string, depth: number): boolean {
  const room = PAGE_WIDTH - INDENT.length * depth;
  return text.length <= room || text.split("\n").every((line) => line.length <= room);
}

/** A character outside ASCII may take two columns, which only prettier can tell. */
const mayFit = ({ statement: { text }, depth }: Placed): boolean =>
  !/[^\n -~]/.test(text) && (fits(text, depth) || fits(text.replace(/[()]/g, ""), depth));

const placedIn = (run: Run, depth: number): Placed[] =>
  run.filter((item) => typeof item !== "string").map((statement) => ({ statement, depth }));

/** How much deeper than the statement a line of its layout lies, if the line is a hole. */
function holeDepth(line: string): number | undefined {
  return line.trimStart() === HOLE ? (line.length - HOLE.length) / INDENT.length : undefined;
}

export class StatementFormatter {
  private readonly unlimited = new Page(UNLIMITED);
  private readonly limited = new Page(PAGE_WIDTH);

  /** The texts are parts of module bodies, each of whole statements. */
  async format(texts: string[]): Promise<string[]> {
    const runs = texts.map(outline);
    const layouts = new Map<Outlined, string[]>();
    // The depth of a statement is known only when the one around it has been laid out.
    for (let level = runs.flatMap((run) => placedIn(run, 0)); level.length > 0;) {
      await this.layOutLevel(level, layouts);
      level = level.flatMap(({ statement, depth }) => {
        if (statement.runs.length === 0) return [];
        const depths = layouts.get(statement)!.flatMap((line) => holeDepth(line) ?? []);
        return statement.runs.flatMap((run, k) => placedIn(run, depth + depths[k]));
      });
    }
    return runs.map((run) => assembled(run, 0, layouts));
  }

  /** Most statements need no line broken, and their shapes are then the same at any depth and with any names. */
  private async layOutLevel(level: Placed[], layouts: Map<Outlined, string[]>): Promise<void> {
    const short = level.filter(mayFit);
    const unbroken = await this.unlimited.layOut(short.map(({ statement }) => ({ statement, depth: 0 })));
    for (const [k, { statement, depth }] of short.entries())
      if (fits(unbroken[k], depth)) layouts.set(statement, unbroken[k].split("\n"));
    const long = level.filter(({ statement }) => !layouts.has(statement));
    for (const [k, text] of (await this.limited.layOut(long)).entries())
      layouts.set(long[k].statement, text.split("\n"));
  }
}

function assembled(run: Run, depth: number, layouts: Map<Outlined, string[]>): string {
  const margin = INDENT.repeat(depth);
  let text = "";
  for (const item of run) {
    const [lines, runs] = typeof item === "string" ? [[item], []] : [layouts.get(item)!, item.runs];
    const jump = typeof item === "string" ? undefined : item.jump;
    let holes = 0;
    for (const line of jump ? lines.with(-1, lines.at(-1)!.slice(0, -jump.length) + jump) : lines) {
      const deeper = runs.length > 0 ? holeDepth(line) : undefined;
      text += deeper === undefined ? `${line && margin}${line}\n` : assembled(runs[holes++], depth + deeper, layouts);
    }
  }
  return text;
}
