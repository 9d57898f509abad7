// CHARACTER values: strings of one byte per character. Positions count from 1.
import type { Ref } from "../fortran/array";

export const blanks = (length: number): string => " ".repeat(Math.max(0, length));
export const fit = (text: string, length: number): string => text.padEnd(length).slice(0, length);
export const substring = (text: string, from = 1, to = text.length): string =>
  to < from ? "" : text.slice(from - 1, to);

/** `text` after an assignment to its substring. */
export function overlay(text: string, value: string, from = 1, to = text.length): string {
  return to < from ? text : text.slice(0, from - 1) + fit(value, to - from + 1) + text.slice(to);
}

export function substringRef(whole: Ref<string>, from?: number, to?: number): Ref<string> {
  return {
    get value() {
      return substring(whole.value, from, to);
    },
    set value(text) {
      whole.value = overlay(whole.value, text, from, to);
    },
  };
}

/** The shorter string is padded with blanks. */
export function compare(a: string, b: string): number {
  const [x, y] = [a.padEnd(b.length), b.padEnd(a.length)];
  return x < y ? -1 : x > y ? 1 : 0;
}

export const trim = (text: string): string => text.replace(/ +$/, "");
export const lenTrim = (text: string): number => trim(text).length;
export const repeat = (text: string, copies: number): string => text.repeat(copies);
export const adjustl = (text: string): string => text.replace(/^ +/, "").padEnd(text.length);
export const adjustr = (text: string): string => trim(text).padStart(text.length);
export const char = (code: number): string => String.fromCharCode(code & 255);
export const ichar = (text: string): number => text.charCodeAt(0);
export const index = (text: string, part: string, back = false): number =>
  (back ? text.lastIndexOf(part) : text.indexOf(part)) + 1;

function search(text: string, back: boolean, test: (character: string) => boolean): number {
  return (back ? [...text].findLastIndex(test) : [...text].findIndex(test)) + 1;
}

export const scan = (text: string, set: string, back = false): number => search(text, back, (c) => set.includes(c));
export const verify = (text: string, set: string, back = false): number => search(text, back, (c) => !set.includes(c));
