// The constants of mpif.h and the module MPI, without their prefix. They are ours, whatever the transport is.
// Built programs hold these numbers, so a list may grow only at its end.
export const COMM_WORLD = 1000;
export const COMM_SELF = 1001;
export const GROUP_EMPTY = 4000;
export const ERRORS_ARE_FATAL = 5000;
export const ERRORS_RETURN = 5001;
/** MPI_COMM_NULL, MPI_REQUEST_NULL and every other null handle. */
export const NULL_HANDLE = 0;

export const ANY_SOURCE = -1;
export const ANY_TAG = -1;
export const PROC_NULL = -2;
export const UNDEFINED = -32766;
export const LARGEST_INTEGER = 2 ** 31 - 1;

/** These stand for arguments that are left out. In other MPIs they are variables, known by their addresses. */
export const IN_PLACE = -77001;
export const STATUS_IGNORE = -77002;
export const BOTTOM = -77003;

/** In other MPIs these are procedures. */
export const CALLBACKS = { null_copy_fn: -77004, dup_fn: -77005, null_delete_fn: -77006 };

/** Subscripts of a status. MPI_GET_COUNT reads the last. */
export const STATUS = { source: 1, tag: 2, error: 3, bytes: 4 };

export const COMPARISONS = { ident: 0, congruent: 1, similar: 2, unequal: 3 };
export const TOPOLOGIES = { cart: 1, graph: 2 };
export const ORDERS = { order_c: 0, order_fortran: 1 };
export const THREAD_LEVELS = { thread_single: 0, thread_funneled: 1, thread_serialized: 2, thread_multiple: 3 };
export const KEYS = { tag_ub: 6000, host: 6001, io: 6002, wtime_is_global: 6003 };
export const VERSION = { version: 1, subversion: 3 };

/** Each is also the only error code of its class. The first has the number 1. */
export const ERROR_CLASSES = [
  ...(["buffer", "count", "type", "tag", "comm", "rank", "request", "root", "group", "op", "topology"] as const),
  ...(["dims", "arg", "unknown", "truncate", "other", "intern", "in_status", "pending", "keyval", "lastcode"] as const),
] as const;

export const DATATYPES = [
  ...["integer", "real", "double_precision", "complex", "double_complex", "logical", "character", "byte"],
  ...["integer1", "integer2", "integer4", "integer8", "real4", "real8", "complex8", "complex16"],
  ...["2integer", "2real", "2double_precision"],
  ...["packed", "lb", "ub", "logical1", "logical2", "logical4", "logical8", "int", "float", "double", "char"],
  "2integer8",
] as const;
export const FIRST_DATATYPE = 2000;

export const OPERATORS = [
  ...(["sum", "prod", "max", "min", "land", "lor", "lxor", "band", "bor", "bxor"] as const),
  ...(["maxloc", "minloc"] as const),
] as const;
export const FIRST_OPERATOR = 3000;
