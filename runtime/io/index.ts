export * from "./statements";
export { STDIN, STDOUT } from "./units";
