/** The build puts the JSON here. */
declare const BUILT_RUNTIME: string;

/** The name and text of each file in dist/runtime. */
export const RUNTIME: [string, string][] = JSON.parse(BUILT_RUNTIME);
