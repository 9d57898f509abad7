// Tells a script that `tsc -p DIR` wrote from one that somebody has edited.

const commentsOf = (text: string): string[] => text.match(/\/\/(?!# sourceMappingURL=).*\S/g) ?? [];

/** Whether `script` is `typescript` without its types, and laid out in any way. */
export async function isCompiledFrom(script: string, typescript: string): Promise<boolean> {
  const { transform } = await import("esbuild");
  const essence = async (text: string): Promise<string> =>
    (await transform(text, { loader: "ts", minifyWhitespace: true })).code;
  try {
    const hasOwnComment = commentsOf(script).some((comment) => !comment.includes('"') && !typescript.includes(comment));
    return !hasOwnComment && (await essence(script)) === (await essence(typescript));
  } catch {
    return false;
  }
}
