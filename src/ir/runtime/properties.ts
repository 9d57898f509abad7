// What the compiler may assume of each thing that the runtime exports.

/** A row errs on the safe side: `pure` and `fresh` are promises, and the other three only say what may happen. */
export interface FunctionProperties {
  is: "function";
  /** It changes nothing, and its result depends only on its arguments and the data that they lead to. */
  pure: boolean;
  mayFault: boolean;
  /** It may take memory for an array. */
  allocates: boolean;
  /** Its result shares memory with nothing that existed before the call. */
  fresh: boolean;
  /** It may send or wait for a message, so that one processor cannot safely call it alone. */
  communicates: boolean;
  neverReturns?: true;
  /** It returns a contiguous array, whose bounds are the arguments after the first, or the list that is the last. */
  bounds?: "afterFirstArgument" | "inLastArgument";
  /** It returns an array of zeros, which is freed when the present scope ends. */
  automatic?: true;
  /** It returns a whole mapped array, and not a section or a view of one. */
  wholeMapped?: true;
  /** It builds an array from nothing but its arguments, so `assignResult` can have it build that in place. */
  buildsInPlace?: true;
  /** It returns its first argument, an array, or else a copy of that. */
  mayReturnArgument?: true;
  /** It copies its second argument, an array, into its first. */
  assignsArray?: true;
  /** It gives this bound of an axis, as LBOUND or UBOUND does. */
  givesBound?: "lower" | "upper";
  /** It reports that an array has another shape or rank than a statement needs. A twin imports a fault of the same name. */
  reportsOtherShape?: true;
  /** It only tells the runtime the values of named constants, so a twin leaves it out. */
  notesConstants?: true;
}

/** A constant, a class or a namespace, which generated code names but does not call. */
export interface ValueProperties {
  is: "value";
}

export type Properties = FunctionProperties | ValueProperties;

/** A row for each export of a module of the runtime, and no other. */
export type Table<Exports> = {
  [Name in keyof Exports]: Exports[Name] extends (...args: never[]) => unknown ? FunctionProperties : ValueProperties;
};

export const VALUE: ValueProperties = { is: "value" };

/** Nothing is assumed of it, so this row is right for any function. */
export const COLLECTIVE: FunctionProperties = {
  is: "function",
  pure: false,
  mayFault: true,
  allocates: true,
  fresh: false,
  communicates: true,
};

/** It acts on this processor alone. */
export const LOCAL: FunctionProperties = { ...COLLECTIVE, communicates: false };
/** It makes an array on this processor alone. */
export const ALLOCATOR: FunctionProperties = { ...LOCAL, fresh: true };
/** It only computes a value, but refuses some arguments. */
export const PURE_OR_FAULT: FunctionProperties = { ...LOCAL, pure: true, allocates: false };
export const PURE: FunctionProperties = { ...PURE_OR_FAULT, mayFault: false };
/** An array function that takes mapped arguments, and whose result can be built in place. */
export const ARRAY_BUILDER: FunctionProperties = { ...COLLECTIVE, buildsInPlace: true };
