// The MPI procedures that local code may call. They run over the transport, so they need no MPI library.
// Their arguments are those of the Fortran binding, but that each buffer follows its element type.
export * from "./procedures/attributes";
export * from "./procedures/collective";
export * from "./procedures/communicators";
export * from "./procedures/completion";
export * from "./procedures/datatypes";
export * from "./procedures/environment";
export * from "./procedures/groups";
export * from "./procedures/point-to-point";
export * from "./procedures/reductions";
export * from "./procedures/topologies";
