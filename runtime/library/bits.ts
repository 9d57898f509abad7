// ILEN (HPF 2.0 section 7.3). The other bit functions of the library are Fortran's too.

export const ilen = (i: number): number => 32 - Math.clz32(i < 0 ? ~i : i);
