// What goes into the page. It is plain data, and the mappings are embedded as JSON.

/** Tells a report from other files. */
export const GENERATOR = '<meta name="generator" content="hpf2ts explain">';

/** What the build makes of src/explain/page. */
export interface PageAssets {
  script: string;
  style: string;
}

/** An integer that may depend on the processor count, which "np" stands for. */
export type Formula = number | "np" | [operator: "+" | "-" | "*" | "/" | "min" | "max", Formula, Formula];

export type FormulaBounds = [lower: Formula, upper: Formula];

export interface PictureFormat {
  kind: "collapsed" | "block" | "cyclic" | "genBlock" | "indirect";
  size?: Formula;
  table?: number[];
}

/** Axes count from 0. */
export type PictureSubscript =
  | { kind: "replicated" }
  | { kind: "fixed"; index: Formula }
  | { kind: "linear"; axis: number; stride: Formula; offset: Formula }
  | { kind: "triplet"; axis: number; first?: Formula; stride: Formula };

export interface PictureArrangement {
  bounds: FormulaBounds[];
  section?: (Formula | { triplet: [Formula, Formula, Formula] })[];
}

export type PicturePlacement =
  | { kind: "replicated" }
  | { kind: "distribute"; formats: PictureFormat[]; onto?: PictureArrangement }
  | { kind: "align"; target: MappedObject; subscripts: PictureSubscript[] };

export interface MappedObject {
  bounds: FormulaBounds[];
  placement: PicturePlacement;
}

export interface Picture extends MappedObject {
  name: string;
}
