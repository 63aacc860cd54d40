// The inner loops, in AssemblyScript with 128-bit SIMD. Every array that they are given lies in memory that
// shared/core/kernels.ts lays out, and shared/core/signatures.ts lists their parameters again, in order.
// Their callers in shared/ document the arrays.
export { measureElements, openProbes } from './area-elements';
export {
  addMoments,
  assembleSpan,
  multiplyBasis,
  openMoments,
  spreadFairing,
  spreadProducts,
} from './assemble';
export { factorRows, substituteBack, substituteForward } from './banded';
export { widenByPoints } from './boxes';
export { fitBoxes, listElements, placeCentres, splitNodes } from './bvh';
export { addCandidates, findSides, openCandidates } from './candidates';
export { factorSupernodes, findSupernodes, solveSupernodes } from './cholesky';
export { growClusters, keepTriangles, linkClusters, openContraction } from './contraction';
export { findRepresentatives, openDecimation, sweepVertices } from './decimate';
export { insertPoints, openTetrahedra, readTetrahedra } from './delaunay';
export { openMesh, tryCollapse } from './editable-mesh';
export { scanFacets } from './facets';
export { openSheet } from './flatten/sheet';
export { relax } from './flatten/slim';
export { tutteMap } from './flatten/tutte';
export { growFront } from './front';
export { rotateRows, sortRows } from './givens';
export {
  beginFans,
  countFanCorners,
  listHalfedges,
  meetVertices,
  pairLists,
  uniteCorners,
} from './halfedges';
export { allocate, heapStart } from './heap';
export { orderByMinimumDegree } from './minimum-degree';
export { countInBalls, findCandidates, findNearest, gatherClusters, listMembers } from './nearest';
export { findBends, integrateStrips, listUnsteady, loadSurface, sampleAreas, sampleSurface } from './nurbs';
export { findPiercings, placeFacets } from './piercing';
export { openAtlas, openMapping } from './network/atlas';
export { evaluateSites, markUnsteady, openCells } from './network/cells';
export { collapseCheapest, collapseDown, openCollapser } from './network/collapse';
export { crossSeams, openLayout } from './network/layout';
export { annealPairs } from './network/matching';
export { weighMembrane } from './network/membrane';
export { sumNormalEquations } from './network/normal-equations';
export { openRelaxer, relaxOnce } from './network/relax';
export { measureSamples, placeSamples } from './network/samples';
export { chooseLeaders, stepFromLeaders } from './leaders';
export { writeCorners, writeFixedRows } from './obj';
export { walkToFeet } from './locate';
export { differentiateNet, mapPoints, markCored, siftSizes } from './passes';
export { forgetPatches, openPatches } from './patches';
export { project } from './project';
export { refine } from './regression';
export { countProduct, fillProduct } from './sparse';
export { findClearances, findStarts, listDoubtful, openGrid, openGridFace } from './surface-grid';
export { numberPoints, renumberCorners, unpackTriangles } from './weld';
export {
  listLarge,
  listMarked,
  spreadSamples,
  listUnbalanced,
  markRims,
  sumBalances,
  sweepAreas,
} from './triangles';
export { attachSamples, openRows, openTangentStep, takeTangentStep } from './tangent';
