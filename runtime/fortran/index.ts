export * from "./allocation";
export * from "./array";
export * from "./complex";
export * from "./elements";
export * from "./fault";
export * from "./scope";
export * from "./constructors";
export * from "./storage";
