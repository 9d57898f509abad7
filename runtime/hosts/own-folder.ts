/** The URL of the built folder's main.js. Undefined if a bundler has taken this launcher out of the folder. */
export function processorUrl(): string | undefined {
  try {
    const folder = /^(.*\/)runtime\/(?:browser|embedding)\/index\.js(?:\?.*)?$/.exec(import.meta.url)?.[1];
    return folder && `${folder}main.js`;
  } catch {
    // A bundle need not be a module. Inside `try`, esbuild does not warn of that.
    return undefined;
  }
}
