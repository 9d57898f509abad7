// What main.ts imports. The supervising thread loads only this, and none of the runtime proper.
export { launch, type Launch } from "./launch";
