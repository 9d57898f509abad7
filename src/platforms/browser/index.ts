// What a browser offers the driver. There is no disk, no C compiler and no bundler.
import type { Platform } from "../../driver/platform";
import { utf8Of } from "../../source/encoding";

export const BROWSER: Platform = {
  bundleScript: async (file, contents, _reader, _options, diagnostics) =>
    (await import("./scripts")).loneScript(file, contents, diagnostics),

  async runtimeFiles(wanted) {
    const { RUNTIME } = await import("./runtime-files");
    return RUNTIME.filter(([name]) => wanted.test(name)).map(([name, text]) => [name, utf8Of(text)]);
  },
};
