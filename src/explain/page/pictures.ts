// Draws each mapped array, coloured by owner.
import { Fault } from "../../../runtime/fortran/fault";
import type { Picture } from "../model";
import { type Placed, placed } from "./owners";

const [WIDTH, TALLEST, STRIP] = [216, 144, 36];
/** The least size in pixels of a run of elements with one owner, and of one that shows its owner's number. */
const [THINNEST, LABELLED] = [4, 15];
const MOST_IN_LEGEND = 32;
const LARGEST_COUNTED_EXTENT = 2 ** 22;
/** Okabe and Ito's colours, which stay apart for most colour-blind readers. */
const FIRST_COLOURS = ["#56b4e9", "#e69f00", "#2fbf95", "#cc79a7", "#f0e442", "#e5793a", "#4a94d0", "#aaaaaa"];

function colourOf(rank: number): string {
  return FIRST_COLOURS[rank] ?? `hsl(${(rank * 137.5) % 360} 60% ${58 + 10 * (rank % 3)}%)`;
}

/** An axis as it is drawn: its first `count` indices, cut where the owner changes. */
interface Span {
  axis?: number;
  count: number;
  /** Counted from 0, and ending with `count`. */
  cuts: number[];
}

function spanOf({ lower, shape, layout }: Placed, axis: number | undefined, pixels: number): Span {
  const extent = axis === undefined ? 1 : shape[axis];
  const link = axis === undefined ? undefined : layout.linkOf(axis);
  if (!link) return { axis, count: extent, cuts: [0, extent] };
  const { dealing, stride, offset } = link;
  const owner = (k: number): number => dealing.owner(stride * (lower[axis!] + k) + offset!);
  // Sampling a fine pattern would show a false one, so only its start is drawn.
  const run = dealing.starts ? Infinity : Math.max(1, Math.floor(dealing.blockSize / Math.abs(stride)));
  const count = Math.min(extent, run * Math.floor(pixels / THINNEST));
  const step = dealing.starts ? Math.ceil(count / (4 * pixels)) : Math.ceil(run / 16);
  const cuts = [0];
  for (let k = step; k < count; k += step) if (owner(k) !== owner(k - step)) cuts.push(k);
  return { axis, count, cuts: [...cuts, count] };
}

/** The axes that run down and across: the distributed ones first. */
function axesOf({ shape, layout }: Placed): [number | undefined, number] {
  const all = [...shape.keys()];
  const chosen = [...all.filter((axis) => layout.linkOf(axis)), ...all.filter((axis) => !layout.linkOf(axis))]
    .slice(0, 2)
    .sort();
  return chosen.length === 1 ? [undefined, 0] : [chosen[0], chosen[1]];
}

function shares({ lower, shape, layout }: Placed, count: number): string {
  if (shape.some((extent) => extent > LARGEST_COUNTED_EXTENT)) return "";
  const sizes = Array.from({ length: count }, (_, rank) =>
    layout.holds(rank)
      ? shape.reduce((size, extent, axis) => size * layout.ownedIndices(axis, lower[axis], extent, rank).count, 1)
      : 0,
  );
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)].map((size) => size.toLocaleString("en"));
  return `${least === most ? most : `${least} to ${most}`} per processor`;
}

class OwnerPicture {
  private readonly picture: Picture;
  private readonly canvas: HTMLCanvasElement;
  private readonly caption: HTMLOutputElement;

  constructor(figure: Element) {
    this.picture = JSON.parse(figure.querySelector("script")!.textContent!);
    this.canvas = figure.querySelector("canvas")!;
    this.caption = figure.querySelector("output")!;
  }

  draw(count: number): void {
    try {
      const array = placed(this.picture, count);
      this.canvas.hidden = array.shape.includes(0);
      if (this.canvas.hidden) this.caption.textContent = "no elements";
      else this.paint(array, count);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.canvas.hidden = true;
      this.caption.textContent = error.message;
    }
  }

  private paint(array: Placed, count: number): void {
    const { canvas, caption, picture } = this;
    const { lower, shape, layout } = array;
    const axes = axesOf(array);
    const height = axes[0] === undefined ? STRIP : TALLEST;
    const [down, across] = [spanOf(array, axes[0], height), spanOf(array, axes[1], WIDTH)];
    const element = (row: number, column: number): number[] =>
      lower.map((first, axis) => first + (axis === down.axis ? row : axis === across.axis ? column : 0));

    const scale = window.devicePixelRatio;
    Object.assign(canvas, { width: WIDTH * scale, height: height * scale });
    Object.assign(canvas.style, { width: `${WIDTH}px`, height: `${height}px` });
    const pen = canvas.getContext("2d")!;
    Object.assign(pen, { font: `${11 * scale}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle" });
    const edges = ({ cuts, count }: Span, pixels: number): number[] =>
      cuts.map((cut) => Math.round((cut / count) * pixels));
    const [tops, lefts] = [edges(down, canvas.height), edges(across, canvas.width)];
    for (let i = 0; i + 1 < tops.length; i++) {
      for (let j = 0; j + 1 < lefts.length; j++) {
        const [x, y, wide, tall] = [lefts[j], tops[i], lefts[j + 1] - lefts[j], tops[i + 1] - tops[i]];
        const owner = layout.ownerOf(element(down.cuts[i], across.cuts[j]), 0);
        pen.fillStyle = colourOf(owner);
        pen.fillRect(x, y, wide, tall);
        pen.fillStyle = "#000";
        if (Math.min(wide, tall) >= LABELLED * scale) pen.fillText(String(owner), x + wide / 2, y + tall / 2);
      }
    }

    const ranges = lower.map((first, axis) => {
      const span = [down, across].find((drawn) => drawn.axis === axis);
      return span ? `${first}:${first + span.count - 1}` : first;
    });
    const isPart = down.count * across.count < shape.reduce((a, b) => a * b);
    const copies = layout.links.reduce(
      (product, { offset, dealing }) => product * (offset === undefined ? dealing.count : 1),
      1,
    );
    const summary = [
      `${picture.name}(${ranges.join(", ")})${isPart ? ` of ${shape.join(" × ")}` : ""}`,
      [shares(array, count), copies > 1 && `${copies} copies`].filter(Boolean).join(", "),
    ];
    const show = (heading: string): void => void (caption.textContent = `${heading}\n${summary[1]}`);
    show(summary[0]);
    canvas.onpointerleave = () => show(summary[0]);
    canvas.onpointermove = ({ offsetX, offsetY }) => {
      const index = ({ count }: Span, fraction: number): number =>
        Math.max(0, Math.min(count - 1, Math.floor(fraction * count)));
      const subscripts = element(index(down, offsetY / height), index(across, offsetX / WIDTH));
      const owners = new Set(Array.from({ length: count }, (_, reader) => layout.ownerOf(subscripts, reader)));
      show(`${picture.name}(${subscripts.join(", ")}) is on ${[...owners].join(", ")}`);
    };
  }
}

/** Draws the page's figures and their legend, for this many processors. */
export function drawOwners(count: number): void {
  const keys = Array.from({ length: Math.min(count, MOST_IN_LEGEND) }, (_, rank) => {
    const key = Object.assign(document.createElement("i"), { textContent: String(rank) });
    key.style.background = colourOf(rank);
    return key;
  });
  document.getElementById("legend")!.replaceChildren(...keys);
  document.querySelectorAll("figure:has(canvas)").forEach((figure) => new OwnerPicture(figure).draw(count));
}
