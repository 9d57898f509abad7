export { fetched, once, shadows, updated, wrapped } from "./arrays";
export { changedValue, extreme, foundWhen, foundWith, lastValue, latestValue, reduction } from "./outcomes";
export { mine } from "./reaches";
export * from "./released";
export { atDepth, dealt, shifted } from "./section";
export { accumulated, accumulatedInPlace, fromLastIteration, merged, scratch } from "./shared-arrays";
export { sites } from "./site";
export { fill } from "./whole-arrays";
