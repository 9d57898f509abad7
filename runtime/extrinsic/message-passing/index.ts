// The MPI procedures that local code may call. They run over the transport, so they need no MPI library.
export * from "./collective";
export * from "./point-to-point";
export { mpiAbort, mpiCommRank, mpiCommSize, mpiFinalize, mpiInit, mpiInitialized, mpiWtime } from "./world";
