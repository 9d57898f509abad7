// The hosts that a built folder imports, each as `runtime/NAME/index.js`. Released folders depend on those paths.
export const LAUNCHERS = ["node", "browser", "embedding"];
