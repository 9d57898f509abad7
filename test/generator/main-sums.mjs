// A main program that sums whole arrays under random mappings, and what it should print, as JSON. The argument is the
// seed. The other cases are subroutines, where SUM is never one call of the library.
import { Random } from "../support/random.mjs";
import { extentOf, Mappings } from "./mappings.mjs";

const random = new Random(Number(process.argv[2]));
const mappings = new Mappings(random);
const arrays = random.list(24, (k) => {
  const lowers = random.list(random.int(1, 3), () => random.int(-2, 1));
  const bounds = lowers.map((lower) => [lower, lower + random.int(1, 6)]);
  const array = { name: `v${k}`, storage: "local", bounds };
  mappings.map(array);
  return { ...array, size: bounds.reduce((size, ends) => size * extentOf(ends), 1) };
});
const source = [
  ...arrays.map(({ name, bounds }) => `integer :: ${name}(${bounds.map((ends) => ends.join(":"))})`),
  ...mappings.lines,
  ...arrays.map(({ name, size }) => `${name} = reshape((/ (k, k = 1, ${size}) /), shape(${name}))`),
  ...arrays.map(({ name }) => `print '(i0)', sum(${name})`),
  "end",
].join("\n");
const stdout = arrays.map(({ size }) => `${(size * (size + 1)) / 2}\n`).join("");
process.stdout.write(JSON.stringify({ source, stdout }));
