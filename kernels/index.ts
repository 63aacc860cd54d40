// The fit's inner loops, in AssemblyScript with 128-bit SIMD. They allocate nothing: every array is a pointer into
// memory that shared/core/kernels.ts lays out, where their parameters are listed again, in order.
// Their callers in shared/ document the arrays.
export { assemble } from './assemble';
export { factorRows, solveDouble, solveSingle } from './banded';
export { project } from './project';
export { addForces, prepareForces } from './tangent';
