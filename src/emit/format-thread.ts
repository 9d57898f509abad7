// The entry point of a thread that helps to format.
import { parentPort, workerData } from "node:worker_threads";
import { layOutPieces } from "./format-pieces";

void layOutPieces(workerData, (index, text) => parentPort!.postMessage([index, text]));
