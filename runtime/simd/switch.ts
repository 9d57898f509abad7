// Whether this run uses WebAssembly: the twins, and the runtime's own routines.
let enabled = true;

export function useWebAssembly(use: boolean): void {
  enabled = use;
}

export const usesWebAssembly = (): boolean => enabled;
