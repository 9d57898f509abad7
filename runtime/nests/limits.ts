// What the compiler and the runtime must judge alike.

/** An array of up to so many bytes is sooner sent whole than asked for. */
export const SMALL_ARRAY = 2048;
