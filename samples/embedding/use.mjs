// First: hpf2ts build poisson.hpf --library -o out
import { close, open, rms, solve } from "./out/index.js";

const n = 33;
const source = new Float64Array(n * n).fill(1 / (n - 1) ** 2);
const u = new Float64Array(n * n);

await open({ processors: 2 });
const { sweeps } = await solve(n, source, u, 1e-8);
console.log(`${sweeps} sweeps; centre ${u[(n * n - 1) / 2].toFixed(4)}; rms ${(await rms(u)).toFixed(4)}`);
await close();
