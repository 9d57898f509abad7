// Directives that map data: DISTRIBUTE, ALIGN and the rest.

export const MAPPING = {
  mappableObjectNeeded: () => "expected the name of an array or template",
  cannotBeMapped: (variable: string) => `'${variable}' cannot be mapped`,
  mappedTwice: (name: string) => `'${name}' is mapped twice`,
  mappedOutsideItsUnit: (name: string) => `'${name}' must be mapped in the unit that declares it`,
  mappedAssumedSize: (name: string) => `'${name}' has an assumed size, so it cannot be mapped`,
  mappedSequential: (name: string) => `'${name}' is sequential, so it cannot be mapped`,
  directiveRank: (directive: string, name: string) => `${directive.toUpperCase()} does not match the rank of '${name}'`,
  inheritOfNondummy: (name: string) =>
    `INHERIT and the forms with '*' are for dummy arguments, and '${name}' is not one`,
  inheritWithDistribute: (name: string) =>
    `'${name}' has INHERIT, so it keeps the mapping of its actual argument despite DISTRIBUTE`,
  nonpositiveBlockSize: () => "a block size must be positive",
  distributionArrayType: (format: string) => `${format.toUpperCase()} needs an integer array of rank 1`,
  distributionArraySize: (isGenBlock: boolean, name: string, entries: number, wanted: number) =>
    `the ${isGenBlock ? "GEN_BLOCK" : "INDIRECT"} array of '${name}' has ${entries} elements, where ${wanted} are needed`,
  distributionFormatCount: (name: string, rank: number, formatCount: number) =>
    `'${name}' has rank ${rank}, but ${formatCount} distribution formats`,
  distributionRank: (name: string, dimensionCount: number, processors: string, rank: number) =>
    `'${name}' has ${dimensionCount} distributed dimensions, but '${processors}' has rank ${rank}`,
  blocksDoNotCover: (size: number | undefined, processors: string, name: string) =>
    `blocks of ${size} on '${processors}' do not cover '${name}'`,
  notAProcessorArrangement: (name: string) => `'${name}' is not a processor arrangement`,
  processorSubscriptCount: (name: string, rank: number) => `'${name}' has rank ${rank}`,
  processorSubscriptNeeded: (name: string) => `expected a subscript of '${name}'`,
  processorSubscriptOutOfBounds: (name: string, lower: number, upper: number) =>
    `a subscript of '${name}' is outside its bounds ${lower}:${upper}`,
  alignedTemplate: (variable: string) => `the template '${variable}' cannot be aligned`,
  circularAlignment: (variable: string) => `'${variable}' is aligned, in the end, with itself`,
  alignmentOutsideTarget: (alignee: string, target: string) =>
    `the alignment puts elements of '${alignee}' outside '${target}'`,
  aligneeRank: (alignee: string, rank: number) =>
    `in the alignment of '${alignee}', the subscripts do not match its rank, ${rank}`,
  alignTargetRank: (alignee: string, target: string) =>
    `in the alignment of '${alignee}', the subscripts do not match the rank of '${target}'`,
  unpairedAlignColons: (alignee: string) => `in the alignment of '${alignee}', the colons and triplets do not pair off`,
  badAlignSource: (alignee: string) => `in the alignment of '${alignee}', a subscript must be a name, ':' or '*'`,
  duplicateAlignDummy: (alignee: string) => `in the alignment of '${alignee}', an align dummy appears twice`,
  alignDummyUsedTwice: (alignee: string, dummy: string) =>
    `in the alignment of '${alignee}', '${dummy}' appears in two subscripts`,
  nonlinearAlignment: (alignee: string) =>
    `in the alignment of '${alignee}', a subscript must be linear in one align dummy`,
  alignedExtentsDiffer: (alignee: string, target: string) =>
    `'${alignee}' and '${target}' differ in extent where they are aligned by a colon; their first elements are put together`,
  fullShadow: () => "a full shadow is not kept; each loop fetches the elements that it reads",
  negativeShadow: () => "a shadow width must not be negative",
  duplicateShadow: (name: string) => `'${name}' is given SHADOW twice`,
  duplicateDynamic: (name: string) => `'${name}' is made DYNAMIC twice`,
  allOutsideRange: () => "ALL is a format for RANGE only",
  rangeOfFixedMapping: (name: string) => `RANGE needs '${name}' to be DYNAMIC, INHERIT or transcriptive`,
  distributionOutsideRange: (name: string) => `this distribution is outside the RANGE of '${name}'`,
  remappingNeedsDynamic: (directive: string, variable: string) => `${directive} needs '${variable}' to be DYNAMIC`,
  alignedRedistributed: (variable: string) => `'${variable}' is aligned, so it cannot be redistributed`,
  distributedRealigned: (variable: string) =>
    `'${variable}' is distributed, and HPF 2.0 section 8.4 lets only what is not be realigned`,
  starInRemapping: (directive: string) => `${directive} has no forms with '*'`,
};
