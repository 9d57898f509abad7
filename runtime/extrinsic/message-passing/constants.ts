// The constants of mpif.h and the module MPI, without their prefix. They are ours, whatever the transport is.
export const COMM_WORLD = 1000;
export const ANY_SOURCE = -1;
export const ANY_TAG = -1;
export const PROC_NULL = -2;
export const REQUEST_NULL = 0;
export const UNDEFINED = -32766;

/** Subscripts of a status. MPI_GET_COUNT reads the last. */
export const STATUS = { source: 1, tag: 2, error: 3, bytes: 4 };

export const DATATYPES = [
  ...["integer", "real", "double_precision", "complex", "double_complex", "logical", "character", "byte"],
  ...["integer1", "integer2", "integer4", "integer8", "real4", "real8", "complex8", "complex16"],
  ...["2integer", "2real", "2double_precision"],
] as const;
export const FIRST_DATATYPE = 2000;

export const OPERATORS = [
  "sum",
  "prod",
  "max",
  "min",
  "land",
  "lor",
  "lxor",
  "band",
  "bor",
  "bxor",
  "maxloc",
  "minloc",
] as const;
export const FIRST_OPERATOR = 3000;
