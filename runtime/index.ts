// What generated programs import.
export * from "./core";
export * from "./extrinsic";
export * from "./extrinsic/message-passing";
export * from "./library";
