// The extensions of old compilers, and the habits that they allowed.

export const VENDOR = {
  vendorExtension: (feature: string) => `${feature} is an extension`,
  readBeforeSet: (name: string, unit: string) =>
    `'${name}' may be read before '${unit}' has set it; if it is to keep its value from the last call, give it SAVE, or give --save`,
  cannotBeSaved: (name: string) =>
    `'${name}' may be read before it is set, but cannot keep its values, since its mapping is settled on entry`,
  enteredAgain: (unit: string) =>
    `'${unit}' may be entered again while it runs, but is not RECURSIVE; each call gets local variables of its own`,
  automaticAndSaved: (name: string) =>
    `'${name}' is AUTOMATIC, so it cannot be saved, shared or given an initial value`,
  commonPadding: (block: string, bytes: number, member: string, other: string, unit: string) =>
    `COMMON '${block}' has ${bytes} bytes of padding to align '${member}', as in gfortran, which changes what shares storage with '${other}' of '${unit}'`,
  crayPointerType: (name: string) => `the Cray pointer '${name}' must be an integer scalar variable, and no pointee`,
  badPointee: (name: string) =>
    `'${name}' is a Cray pointee, so it has no storage of its own and can have no attribute but DIMENSION`,
  pointeeType: (name: string) =>
    `'${name}' lies at an address, so its elements must have a fixed size and hold no pointer`,
  addressOfNonvariable: () => "LOC needs a variable, an element or a substring",
  addressNotSupported: (name: string, reason: string) => `the address of '${name}' cannot be taken, since ${reason}`,
  misplacedPassingForm: (form: string) => `'%${form.toUpperCase()}' may stand only round an actual argument`,
  valueForFortran: (name: string) =>
    `'%VAL' gives '${name}' the address of its dummy, so it needs an integer scalar, and a callee that is known here`,
  valueNeedsVariable: (name: string) =>
    `in a reference to the function '${name}', '%VAL' takes a scalar variable or a LOC; assign the address to one first`,
  fillOutsideStructure: () => "'%FILL' may stand only in a STRUCTURE",
  unnamedStructure: () => "a 'STRUCTURE' needs a name between slashes, unless it declares fields of another",
  fieldsOfOuterStructure: () => "only a 'STRUCTURE' within another can declare fields; use RECORD",
  unionMemberNotPlain: (name: string) => `'${name}' is in a UNION, so it must have a fixed size and hold no pointer`,
  formattedUnion: (type: string) => `'${type}' has a UNION, so formatted I/O must name its fields`,
  alignedWithIgnored: (name: string, target: string) =>
    `'${name}' is aligned with '${target}', whose mapping is left out`,
  ignoredMappingIsSeen: (name: string, observer: string) =>
    `the mapping of '${name}' cannot be left out, since '${observer}' would see the difference; mend the directive`,
  sameMappingTwice: (name: string) => `'${name}' is given the same mapping twice`,
  collapsedInLocalCode: (name: string) =>
    `'${name}' belongs to one processor already, so this DISTRIBUTE changes nothing`,
};
