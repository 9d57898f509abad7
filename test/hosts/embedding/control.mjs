import { close, open, speak, spin } from "./out/index.js";

const refusal = (call) => call.catch((error) => console.log(error.message));
let text = { stdout: "", stderr: "" };
const onOutput = (part, stream) => (text[stream] += part);

await open({ processors: 2 });
await speak({ onOutput });
console.log(JSON.stringify(text));
await speak();

await refusal(speak({ signal: AbortSignal.abort(new Error("too late")) }));
const [running, queued] = [new AbortController(), new AbortController()];
const spinning = spin(2, { signal: running.signal, onOutput: () => queued.abort(new Error("queued")) });
await refusal(speak({ signal: queued.signal }));
running.abort(new Error("enough"));
await refusal(spinning);
const refuse = () => {
  throw new Error("no room");
};
await refusal(spin(2, { onOutput: refuse }));

text = { stdout: "", stderr: "" };
await open({ onOutput });
await speak();
await speak();
await close();
console.log(JSON.stringify(text));
