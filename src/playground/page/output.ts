// What a program writes and draws. Both are shown at a pace that leaves the page free.
import type { Stream } from "../../../runtime/parallel/page-run";
import { byId, element } from "./elements";

const MOST_CHARACTERS = 60_000;
const MOST_PIXELS = 2 ** 22;
/** The longer pause is for a long text, which takes long to lay out. */
const [SHORT_PAUSE_MILLISECONDS, LONG_PAUSE_MILLISECONDS] = [80, 500];

export class Output {
  private readonly text = byId("output");
  private readonly canvas = byId<HTMLCanvasElement>("picture");
  private pieces: { stream: Stream; text: string }[] = [];
  private length = 0;
  private timer?: ReturnType<typeof setTimeout>;
  private frame = 0;

  clear(): void {
    [this.pieces, this.length] = [[], 0];
    cancelAnimationFrame(this.frame);
    this.canvas.hidden = byId("dropped").hidden = true;
    this.show();
  }

  write(text: string, stream: Stream): void {
    const last = this.pieces.at(-1);
    if (last?.stream === stream) last.text += text;
    else this.pieces.push({ stream, text });
    this.length += text.length;
    const pause = this.length < MOST_CHARACTERS / 4 ? SHORT_PAUSE_MILLISECONDS : LONG_PAUSE_MILLISECONDS;
    this.timer ??= setTimeout(() => this.show(), pause);
  }

  show(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.dropOldest();
    const { text } = this;
    const isAtEnd = text.scrollHeight - text.scrollTop - text.clientHeight < 8;
    text.replaceChildren(
      ...this.pieces.map((piece) => element("span", { className: piece.stream, textContent: piece.text })),
    );
    if (isAtEnd) text.scrollTop = text.scrollHeight;
  }

  /** `values` run from 0 to 1, in rows of `width`. Anything else is ignored. */
  draw(values: unknown, width: number): void {
    if (!(values instanceof Float32Array || values instanceof Float64Array)) return;
    const height = Number.isInteger(width) && width > 0 ? Math.floor(values.length / width) : 0;
    if (height === 0 || values.length > MOST_PIXELS) return;
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      const image = new ImageData(width, height);
      for (let at = 0; at < width * height; at++) {
        // From black through red and yellow to white; the pixels clamp each part.
        for (let part = 0; part < 3; part++) image.data[4 * at + part] = 255 * (3 * values[at] - part);
        image.data[4 * at + 3] = 255;
      }
      Object.assign(this.canvas, { width, height, hidden: false }).getContext("2d")!.putImageData(image, 0, 0);
    });
  }

  private dropOldest(): void {
    if (this.length <= MOST_CHARACTERS) return;
    let first = 0;
    while (this.length - this.pieces[first].text.length >= MOST_CHARACTERS)
      this.length -= this.pieces[first++].text.length;
    this.pieces = this.pieces.slice(first);
    this.pieces[0].text = this.pieces[0].text.slice(this.length - MOST_CHARACTERS);
    this.length = MOST_CHARACTERS;
    byId("dropped").hidden = false;
  }
}
