// The array functions by their definitions, one element at a time. An array is { shape, values }, in element order.

export const volume = (shape) => shape.reduce((a, b) => a * b, 1);
const subscriptsOf = (position, shape) =>
  shape.map((extent, axis) => Math.floor(position / volume(shape.slice(0, axis))) % extent);
const positionOf = (subscripts, shape) =>
  subscripts.reduce((sum, index, axis) => sum + index * volume(shape.slice(0, axis)), 0);
const range = (count) => Array.from({ length: count }, (_, k) => k);
const at = (operand, subscripts) => (operand.shape ? operand.values[positionOf(subscripts, operand.shape)] : operand);
const everywhere = (shape) => range(volume(shape)).map((position) => subscriptsOf(position, shape));

export function tabulate(shape, value) {
  return shape.length === 0 ? value([]) : { shape, values: everywhere(shape).map(value) };
}

/** The subscripts of the line along `dim` through an element; without DIM, of all elements. */
const lineThrough = (subscripts, shape, dim) =>
  dim ? range(shape[dim - 1]).map((k) => subscripts.with(dim - 1, k)) : everywhere(shape);

function alongLines({ shape }, dim, value) {
  if (!dim) return value(everywhere(shape));
  return tabulate(shape.toSpliced(dim - 1, 1), (others) =>
    value(lineThrough(others.toSpliced(dim - 1, 0, 0), shape, dim)),
  );
}

const total = ({ combine, nothing }, array, places, mask) =>
  places.filter((place) => at(mask, place)).reduce((sum, place) => combine(sum, at(array, place)), nothing);

export const reduce = (operation, array, dim, mask = true) =>
  alongLines(array, dim, (line) => total(operation, array, line, mask));

export function locate(isBetter, array, dim, mask = true, back = false) {
  return alongLines(array, dim, (line) => {
    let best;
    for (const place of back ? line.toReversed() : line)
      if (at(mask, place) && (!best || isBetter(at(array, place), at(array, best)))) best = place;
    const subscripts = array.shape.map((_, axis) => (best ? best[axis] + 1 : 0));
    return dim ? subscripts[dim - 1] : { shape: [subscripts.length], values: subscripts };
  });
}

export function scan(operation, step, array, dim, mask = true, segment = true, exclusive = false) {
  return tabulate(array.shape, (here) => {
    const line = lineThrough(here, array.shape, dim);
    const passed = [];
    for (
      let k = dim ? here[dim - 1] : positionOf(here, array.shape);
      line[k] && at(segment, line[k]) === at(segment, here);
      k -= step
    ) {
      passed.push(line[k]);
    }
    return total(operation, array, passed.slice(exclusive ? 1 : 0), mask);
  });
}

export function scatter({ combine }, array, base, indices, mask = true) {
  const values = [...base.values];
  for (const place of everywhere(array.shape).filter((place) => at(mask, place))) {
    const position = positionOf(
      indices.map((index) => Number(at(index, place)) - 1),
      base.shape,
    );
    values[position] = combine(values[position], at(array, place));
  }
  return { shape: base.shape, values };
}

const ordered = (array, line, sign) =>
  line.toSorted((a, b) => sign * ((at(array, a) > at(array, b)) - (at(array, a) < at(array, b))));

export function sort(sign, array, dim) {
  if (!dim)
    return {
      shape: array.shape,
      values: ordered(array, everywhere(array.shape), sign).map((place) => at(array, place)),
    };
  return tabulate(array.shape, (here) =>
    at(array, ordered(array, lineThrough(here, array.shape, dim), sign)[here[dim - 1]]),
  );
}

export function grade(sign, array, dim) {
  const { shape } = array;
  if (dim)
    return tabulate(shape, (here) => ordered(array, lineThrough(here, shape, dim), sign)[here[dim - 1]][dim - 1] + 1);
  return {
    shape: [shape.length, volume(shape)],
    values: ordered(array, everywhere(shape), sign)
      .flat()
      .map((index) => index + 1),
  };
}

/** Circular if there is no boundary. */
export function shift(array, amount, dim, boundary) {
  const length = array.shape[dim - 1];
  return tabulate(array.shape, (here) => {
    const others = here.toSpliced(dim - 1, 1);
    const from = here[dim - 1] + at(amount, others);
    if (boundary !== undefined && (from < 0 || from >= length)) return at(boundary, others);
    return at(array, here.with(dim - 1, ((from % length) + length) % length));
  });
}

export function pack(array, mask, vector) {
  const kept = everywhere(array.shape)
    .filter((place) => at(mask, place))
    .map((place) => at(array, place));
  const values = [...kept, ...(vector?.values.slice(kept.length) ?? [])];
  return { shape: [values.length], values };
}

export function unpack(vector, mask, field) {
  let next = 0;
  return tabulate(mask.shape, (here) => (at(mask, here) ? vector.values[next++] : at(field, here)));
}

export function reshape({ values }, shape, pad, order = shape.map((_, axis) => axis + 1)) {
  return tabulate(shape, (here) => {
    const position = positionOf(
      order.map((dim) => here[dim - 1]),
      order.map((dim) => shape[dim - 1]),
    );
    return values[position] ?? pad.values[(position - values.length) % pad.values.length];
  });
}

export const spread = (array, dim, copies) =>
  tabulate(array.shape.toSpliced(dim - 1, 0, copies), (here) => at(array, here.toSpliced(dim - 1, 1)));

export function transpose(array, order) {
  const shape = order.map((_, axis) => array.shape[order.indexOf(axis + 1)]);
  return tabulate(shape, (here) =>
    at(
      array,
      order.map((dim) => here[dim - 1]),
    ),
  );
}

export function matmul(addition, multiply, left, right) {
  const rows = left.shape.length - 1;
  return tabulate([...left.shape.slice(0, -1), ...right.shape.slice(1)], (here) =>
    range(right.shape[0])
      .map((k) => multiply(at(left, [...here.slice(0, rows), k]), at(right, [k, ...here.slice(rows)])))
      .reduce(addition.combine, addition.nothing),
  );
}
