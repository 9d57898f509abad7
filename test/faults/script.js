export function script(what) {
  if (what.trim() === "die") process.exit(3);
  throw new Error("no luck");
}
