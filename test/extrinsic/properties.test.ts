// HPF_LOCAL_LIBRARY against a table of every element's owners, for seeded random mappings and sections.
import * as hpf from "../../runtime";
import { subgrid } from "../../runtime/extrinsic/subgrids";
import { join } from "../../runtime/parallel/machine";

const CASES = 250;

function generator(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const between = (low, high) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return low + ((state >>> 8) % (high - low + 1));
  };
  return { between, oneOf: (choices) => choices[between(0, choices.length - 1)] };
}

const range = (count) => Array.from({ length: count }, (_, k) => k);
const product = (numbers) => numbers.reduce((a, b) => a * b, 1);
const list = (values) => hpf.arrayOf(hpf.INTEGER4, values);
/** Every tuple of one item from each list, the first running fastest. */
const tuples = (lists) =>
  lists.reduce((all, items) => items.flatMap((item) => all.map((tuple) => [...tuple, item])), [[]]);

/** A distribution format, and by position in the template its owner and its block. */
function randomFormat({ between, oneOf }, extent, count) {
  const size = between(1, 4);
  const inBlocks = (format, width) => ({ format, owner: (at) => Math.floor(at / width), block: () => 0 });
  const kind = oneOf(["block", "wide", "cyclic", "cyclic", "genBlock", "indirect"]);
  if (kind === "block") return inBlocks(hpf.BLOCK, Math.ceil(extent / count));
  if (kind === "wide") return inBlocks(hpf.block(Math.ceil(extent / count) + size), Math.ceil(extent / count) + size);
  if (kind === "cyclic")
    return {
      format: hpf.cyclic(size),
      owner: (at) => Math.floor(at / size) % count,
      block: (at) => Math.floor(at / size),
    };
  const owners = range(extent).map(() => between(0, count - 1));
  if (kind === "indirect")
    return { format: hpf.indirect(list(owners.map((owner) => owner + 1))), owner: (at) => owners[at], block: () => 0 };
  owners.sort();
  const sizes = range(count).map((processor) => owners.filter((owner) => owner === processor).length);
  return { format: hpf.genBlock(list(sizes)), owner: (at) => owners[at], block: () => 0 };
}

/** An array, the template that it is aligned with, and the section of it that is passed. */
function randomCase(random) {
  const { between, oneOf } = random;
  const axes = range(between(1, 3)).map(() => ({ lower: between(-2, 3), extent: between(1, 8) }));
  const aligned = range(axes.length).filter(() => between(0, 4) > 0);
  const roles = [
    ...aligned,
    ...range(between(aligned.length > 0 ? 0 : 1, 1)).map(() => oneOf(["fixed", "replicated"])),
  ];
  if (between(0, 1)) roles.reverse();
  const template = roles.map((role, k) => {
    const [stride, margin, lower] = [oneOf([1, 1, 2, 3, -1, -2]), between(0, 3), between(-1, 2)];
    const reach = Math.abs(stride) * ((axes[role]?.extent ?? 3) - 1);
    const extent = margin + reach + between(1, 3);
    const first = margin + (stride < 0 ? reach : 0);
    const count = k > 0 && between(0, 3) === 0 ? 0 : between(1, k < 2 ? 3 : 2);
    const spread = count > 0 ? randomFormat(random, extent, count) : { format: hpf.COLLAPSED, block: () => 0 };
    const offset = lower + first - stride * axes[role]?.lower;
    const subscript =
      role === "fixed"
        ? hpf.fixedAt(lower + margin)
        : role === "replicated"
          ? hpf.EVERY
          : hpf.dimension(role + 1, stride, offset);
    const position = (index) => (role === "fixed" ? margin : first + stride * (index - axes[role].lower));
    return { role, lower, extent, count, subscript, position, ...spread };
  });
  const section = axes.map(({ lower, extent }, axis) => {
    const [from, to] = [between(lower, lower + extent - 1), between(lower, lower + extent - 1)];
    if (axis > 0 && between(0, 4) === 0) return from;
    return between(0, 2) > 0 ? [lower, lower + extent - 1, 1] : [from, to, oneOf([1, 2, -1, -2])];
  });
  const grid = template.filter(({ count }) => count > 0);
  return { axes, template, section, grid, size: product(grid.map(({ count }) => count)) + between(0, 1) };
}

function placeOf({ grid }, rank) {
  const counts = grid.map(({ count }) => count);
  return tuples(counts.map(range))[rank];
}

/** Every element of the section: its coordinates from 1, its subscripts in the array, and its owners. */
function ownerTable(model) {
  const { section, grid, size } = model;
  const indices = section.map((part) => {
    if (typeof part === "number") return [part];
    const [from, to, step] = part;
    return range(Math.max(0, Math.floor((to - from + step) / step))).map((k) => from + k * step);
  });
  const kept = range(section.length).filter((axis) => typeof section[axis] !== "number");
  const owns = (rank, subscripts) =>
    placeOf(model, rank)?.every(
      (at, k) => grid[k].role === "replicated" || grid[k].owner(grid[k].position(subscripts[grid[k].role])) === at,
    );
  const elements = tuples(indices).map((subscripts) => ({
    subscripts,
    coordinates: kept.map((axis) => indices[axis].indexOf(subscripts[axis]) + 1),
    owners: range(size).filter((rank) => owns(rank, subscripts)),
  }));
  return { kept, indices, elements };
}

const valueAt = (subscripts) => subscripts.reduce((value, index) => 20 * value + index + 3, 0);

/** The section as the present processor holds it, with each element set from its subscripts. */
function actualOf({ axes, template, section, grid }) {
  const boundsOf = ({ lower, extent }) => [lower, lower + extent - 1];
  const onto = hpf.processors(...grid.map(({ count }) => count));
  const target = hpf.template(
    hpf.distribute(
      template.map(({ format }) => format),
      onto,
    ),
    ...template.map(boundsOf),
  );
  const array = hpf.distributed(
    hpf.INTEGER4,
    hpf.alignWith(target, ...template.map(({ subscript }) => subscript)),
    ...axes.map(boundsOf),
  );
  for (const subscripts of tuples(axes.map(({ lower, extent }) => range(extent).map((k) => lower + k))))
    array.set(subscripts, valueAt(subscripts));
  return array.section(...section);
}

/** What the table says of one processor's part. */
function expectedPart(model, { kept, indices, elements }, rank) {
  const mine = elements.filter(({ owners }) => owners.includes(rank));
  const owned = kept.map((_, dim) => [...new Set(mine.map(({ coordinates }) => coordinates[dim]))]);
  const starts = kept.map((axis, dim) => {
    const along = model.template.find(({ role }) => role === axis);
    const block = (coordinate) => along?.block(along.position(indices[axis][coordinate - 1]));
    return range(owned[dim].length).filter(
      (k) => owned[dim][k - 1] !== owned[dim][k] - 1 || block(owned[dim][k - 1]) !== block(owned[dim][k]),
    );
  });
  const ends = starts.map((firsts, dim) => [...firsts.slice(1), owned[dim].length]);
  return { mine, owned, lindex: starts.map((firsts) => firsts.map((k) => k + 1)), uindex: ends };
}

/** What the library says, and what it should say, on one processor. */
function answers(model, table, rank) {
  const array = actualOf(model);
  const parts = range(model.size).map((other) => expectedPart(model, table, other));
  const { mine, owned } = parts[rank];
  const dims = range(array.rank).map((axis) => axis + 1);
  const out = (count) => hpf.automatic(hpf.INTEGER4, count);
  const [got, wanted] = [{}, {}];
  const compare = (name, answer, expected) => ([got[name], wanted[name]] = [answer, expected]);

  compare(
    "part",
    hpf.valuesOf(hpf.localPart(array, false)),
    mine.map(({ subscripts }) => valueAt(subscripts)),
  );
  compare(
    "shape",
    hpf.valuesOf(hpf.globalShape(array)),
    table.kept.map((axis) => table.indices[axis].length),
  );
  compare("size", hpf.globalSize(array), table.elements.length);
  const toGlobal = (local) => {
    const global = out(array.rank);
    hpf.localToGlobal(array, list(local), global);
    return hpf.valuesOf(global);
  };
  compare(
    "localToGlobal",
    tuples(owned.map((all) => all.map((_, k) => k + 1))).map(toGlobal),
    mine.map(({ coordinates }) => coordinates),
  );
  const toLocal = ({ coordinates }) => {
    const [local, isLocal, copies, owners] = [out(array.rank), hpf.ref(false), hpf.ref(0), out(model.size)];
    hpf.globalToLocal(array, list(coordinates), local, isLocal, copies, owners);
    return [hpf.valuesOf(local), isLocal.value, hpf.valuesOf(owners).slice(0, copies.value)];
  };
  const locally = ({ coordinates, owners }) => [
    coordinates.map((at, dim) => parts[owners[0]].owned[dim].indexOf(at) + 1),
    owners.includes(rank),
    owners,
  ];
  const sample = table.elements.filter((_, k) => k % 7 === rank % 7);
  compare("globalToLocal", sample.map(toLocal), sample.map(locally));

  const other = (rank + 1) % model.size;
  const counts = hpf.valuesOf(hpf.localBlkcnt(array, undefined, other));
  if (parts[other].mine.length === 0) compare("blocks", product(counts), 0);
  else {
    const { lindex, uindex } = parts[other];
    compare(
      "blocks",
      counts,
      lindex.map(({ length }) => length),
    );
    compare(
      "lindex",
      dims.map((dim) => hpf.valuesOf(hpf.localLindex(array, dim, other))),
      lindex,
    );
    compare(
      "uindex",
      dims.map((dim) => hpf.valuesOf(hpf.localUindex(array, dim, other))),
      uindex,
    );
  }
  if (mine.length > 0) {
    const isSection = (all) => all.every((at, k) => k < 2 || at - all[k - 1] === all[1] - all[0]);
    const triplet = (all) => isSection(all) && [all[0], all.at(-1), all.length > 1 ? all[1] - all[0] : 1];
    compare(
      "subgrid",
      subgrid(array, rank).map((axis) => axis.isSection && axis.values.slice(0, 3)),
      owned.map(triplet),
    );
  }
  const place = placeOf(model, rank)?.map((at) => at + 1);
  const [abstract, physical] = [out(model.grid.length), hpf.ref(-1)];
  hpf.physicalToAbstract(array, rank, abstract);
  if (place) hpf.abstractToPhysical(array, list(place), physical);
  compare(
    "processors",
    [hpf.valuesOf(abstract), physical.value],
    place ? [place, rank] : [model.grid.map(() => 0), -1],
  );
  return [got, wanted];
}

afterAll(() => join(0, 1, undefined));

test("the local library agrees with a table of owners", () => {
  const seen = { empty: 0, replicated: 0, severalBlocks: 0 };
  for (let seed = 1; seed <= CASES; seed++) {
    const scope = hpf.enterScope();
    const model = randomCase(generator(seed));
    const table = ownerTable(model);
    for (const rank of range(model.size)) {
      join(rank, model.size, undefined);
      const [got, wanted] = answers(model, table, rank);
      if (JSON.stringify(got) !== JSON.stringify(wanted))
        expect({ seed, rank, ...got }).toEqual({ seed, rank, ...wanted });
      seen.empty += Number(wanted.part.length === 0);
      seen.severalBlocks += Number(product([wanted.blocks].flat()) > 1);
    }
    seen.replicated += Number(table.elements[0]?.owners.length > 1);
    hpf.leaveScope(scope);
  }
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(20);
});
