// The module ISO_C (HPF 2.0 section 11.4.2).
import { temporary } from "../../ir/build";
import type { Module } from "../../ir/program";
import { INTEGER8, type Type, type TypeDefinition } from "../../ir/types";
import { findComponent } from "./kinds";

const location = { file: { path: "iso_c", lines: [] }, line: 1, column: 1 };

export const C_VOID_POINTER: TypeDefinition = {
  name: "c_void_pointer",
  spelling: "C_VOID_POINTER",
  location,
  components: [{ ...temporary("address", INTEGER8, location), storage: { class: "component" } }],
  sequence: false,
};

export const isVoidPointer = (type: Type): boolean => type.base === "derived" && type.definition === C_VOID_POINTER;

export const holdsVoidPointer = (type: Type): boolean =>
  isVoidPointer(type) || findComponent(type, (component) => isVoidPointer(component.type)) !== undefined;

/** The module to which the type's component is private. */
export const ISO_C: Module = {
  kind: "module",
  name: "iso_c",
  spelling: "ISO_C",
  location,
  extrinsic: { language: "HPF", model: "global", explicit: false },
  variables: [],
  types: [C_VOID_POINTER],
  contains: [],
  publicNames: new Set([C_VOID_POINTER.name]),
};
