export function number_cells(a, hpf) {
  const [rows, first] = [hpf.size(a, 1), 1000 * hpf.rank(a) + 100 * hpf.globalSize(a, 1)];
  for (let j = 1; j <= hpf.size(a, 2); j++)
    for (let i = 1; i <= rows; i++)
      a[i - 1 + rows * (j - 1)] = BigInt(first + 10 * hpf.localToGlobal(a, 1, i) + hpf.localToGlobal(a, 2, j));
}

export function mark(a, target, hpf) {
  const place = hpf.globalToLocal(a, 1, target);
  a.fill(10 * hpf.myProcessor() + 100 * hpf.numberOfProcessors());
  if (place > 0) a[place - 1] += hpf.globalSize(a, 0);
}
