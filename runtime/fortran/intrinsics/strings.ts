// CHARACTER values: strings of one byte per character. Positions count from 1.
import type { Ref } from "../array";
import { Fault } from "../fault";
import type { SubstringRef } from "../targets";

const BLANK = 32;

export const blanks = (length: number): string => " ".repeat(Math.max(0, length));
export const fit = (text: string, length: number): string => text.padEnd(length).slice(0, length);
export const substring = (text: string, from = 1, to = text.length): string =>
  to < from ? "" : text.slice(from - 1, to);

/** `text` after an assignment to its substring. */
export function overlay(text: string, value: string, from = 1, to = text.length): string {
  return to < from ? text : text.slice(0, from - 1) + fit(value, to - from + 1) + text.slice(to);
}

export function substringRef(whole: Ref<string>, from?: number, to?: number): SubstringRef {
  return {
    whole,
    skipped: (from ?? 1) - 1,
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
  for (let k = 0; k < a.length || k < b.length; k++) {
    const difference = (k < a.length ? a.charCodeAt(k) : BLANK) - (k < b.length ? b.charCodeAt(k) : BLANK);
    if (difference !== 0) return Math.sign(difference);
  }
  return 0;
}

export function lenTrim(text: string): number {
  let length = text.length;
  while (length > 0 && text.charCodeAt(length - 1) === BLANK) length--;
  return length;
}

export function repeat(text: string, copies: number): string {
  if (copies < 0) throw new Fault(`REPEAT cannot make ${copies} copies`);
  return text.repeat(copies);
}

export const trim = (text: string): string => text.slice(0, lenTrim(text));
export const adjustl = (text: string): string => text.replace(/^ +/, "").padEnd(text.length);
export const adjustr = (text: string): string => trim(text).padStart(text.length);
export const char = (code: number): string => String.fromCharCode(code & 255);
export const ichar = (text: string): number => text.charCodeAt(0) | 0;
export const index = (text: string, part: string, back = false): number =>
  (back ? text.lastIndexOf(part) : text.indexOf(part)) + 1;

function search(text: string, set: string, back: boolean, inSet: boolean): number {
  for (let k = 0; k < text.length; k++) {
    const at = back ? text.length - 1 - k : k;
    if (set.includes(text[at]) === inSet) return at + 1;
  }
  return 0;
}

export const scan = (text: string, set: string, back = false): number => search(text, set, back, true);
export const verify = (text: string, set: string, back = false): number => search(text, set, back, false);
