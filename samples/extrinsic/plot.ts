const LEVELS = "_.:|";

export function plot(title: string, { data }: { data: Float32Array }): void {
  const scale = (LEVELS.length - 1) / Math.max(...data);
  console.log(title, Array.from(data, (y) => LEVELS[Math.round(y * scale)]).join(""));
}
