// Formatted and list-directed editing, apart from files and processors.
export { formattedReader } from "./format-reader";
export { formattedWriter } from "./format-writer";
export { listReader } from "./list-reader";
export { listWriter } from "./list-writer";
export { IoError, type ItemReader, type ItemWriter } from "./transfer-contract";
