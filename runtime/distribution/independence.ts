// For --runtime-checks: finds two iterations of an INDEPENDENT loop that interfere (HPF 2.0 section 5.1).
import { Fault } from "../fortran/fault";

type Subscript = number | readonly number[];

/** The iterations that have touched one element. */
interface History {
  writer?: number;
  /** The first to read it before writing it. */
  reader?: number;
}

/** The name of a component has a "#" where each subscript goes. */
function elementName(name: string, subscripts: number[]): string {
  let next = 0;
  if (name.includes("#")) return name.replace(/#/g, () => String(subscripts[next++]));
  return subscripts.length > 0 ? `${name}(${subscripts})` : `'${name}'`;
}

export class IndependenceWatch {
  private readonly histories = new Map<string, History>();
  private iteration = 0;

  constructor(private readonly index: string) {}

  startIteration(iteration: number): void {
    this.iteration = iteration;
  }

  reads(name: string, ...subscripts: Subscript[]): void {
    this.forEachElement(name, subscripts, (history, element) => {
      this.check(history.writer, "defines", "reads", element);
      if (history.writer === undefined) history.reader ??= this.iteration;
    });
  }

  /** A write that other iterations may repeat, as they do to a work array. */
  fills(name: string, ...subscripts: Subscript[]): void {
    this.forEachElement(name, subscripts, (history, element) => {
      this.check(history.reader, "reads", "defines", element);
      history.writer = this.iteration;
    });
  }

  writes(name: string, ...subscripts: Subscript[]): void {
    this.forEachElement(name, subscripts, (history, element) =>
      this.check(history.writer, "defines", "defines", element),
    );
    this.fills(name, ...subscripts);
  }

  private check(other: number | undefined, did: string, does: string, element: string): void {
    if (other === undefined || other === this.iteration) return;
    const { index, iteration } = this;
    throw new Fault(
      `the INDEPENDENT loop is not independent: iteration ${index} = ${other} ${did} ${element}, and iteration ${index} = ${iteration} ${does} it`,
    );
  }

  private forEachElement(
    name: string,
    subscripts: Subscript[],
    visit: (history: History, element: string) => void,
  ): void {
    const axis = subscripts.findIndex((subscript) => typeof subscript !== "number");
    if (axis >= 0) {
      const [first, last, step] = subscripts[axis] as readonly number[];
      for (let at = first; step > 0 ? at <= last : at >= last; at += step)
        this.forEachElement(name, subscripts.with(axis, at), visit);
      return;
    }
    const element = elementName(name, subscripts as number[]);
    let history = this.histories.get(element);
    if (!history) {
      // A Map holds 2 ** 24 entries at most; interference with what is dropped goes unseen.
      if (this.histories.size >= 2 ** 23) this.histories.clear();
      this.histories.set(element, (history = {}));
    }
    visit(history, element);
  }
}

export const watchIndependence = (index: string): IndependenceWatch => new IndependenceWatch(index);
