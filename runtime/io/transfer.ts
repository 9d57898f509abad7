// Converts items to and from records, with or without a format.
export { IoError, type ItemReader, type ItemWriter } from "./items";
export { formattedReader, formattedWriter } from "./formatted";
export { listReader, listWriter } from "./list-directed";
