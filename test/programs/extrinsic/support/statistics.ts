export const sum = (values: Float32Array): number => values.reduce((total, value) => total + value, 0);
