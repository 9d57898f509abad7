// What main.ts imports. The supervising thread loads only this, and none of the runtime proper.
export type { Launch } from "../../parallel/program";
export { launch } from "./launch";
