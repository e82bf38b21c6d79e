import { posesOf } from '../../core/geometry/geometry'
import { planProjection } from '../../core/geometry/projection-plan'

const GEOMETRY = {
  type: 'cone',
  detector: 'flat',
  sourceToAxis: 60,
  sourceToDetector: 110,
  columns: 37,
  rows: 19,
  pixelSize: [1.7, 1.3],
  startZ: 0,
  feedPerView: 0,
}

const GRID = { size: [19, 14, 11], voxel: [1.1, 1.4, 0.9], centre: [1.5, -2, 0.4] }

/** Uneven, with views along the axes and the diagonals, where footprints degenerate. */
const ANGLES = [0, 13.7, 45, 90, 101.3, 135, 180, 222.2, 270, 300.9, 359]

/** A small off-centre scan on an unequal grid, with some of its parts replaced. */
export function scanner({ grid: gridParts = {}, angles = ANGLES, radius, subset = () => true, ...parts }) {
  const { columns, rows } = { ...GEOMETRY, ...parts }
  const geometry = { ...GEOMETRY, centre: [(columns - 1) / 2 + 1.3, (rows - 1) * 0.47], ...parts }
  const grid = { ...GRID, ...gridParts }
  const poses = posesOf(geometry, angles).filter((_, view) => subset(view))
  return { geometry, grid, poses, plan: planProjection(geometry, poses, grid, radius) }
}

const slice = { size: [23, 18, 1], centre: [1.5, -2, 0] }
const square = (edge) => ({ size: [edge, edge, 1], voxel: [0.8, 0.8, 2], centre: [0, 0, 0.3] })
/** Fours and pairs that lie quarter turns apart, a view twice over, one that just misses, and one alone. */
const quarters = [0, 90, 180, 270, 360, 200.5, 20.5, 290.5, 110.5, 45, 225, 135.004, 71, -19, 251, 33]
/** Whole fours, a three and a pair. */
const fours = [0, 90, 180, 270, 200.5, 20.5, 290.5, 110.5, 71, -19, 251, 45, 225]
const block = (edge, slices, voxel = 0.8) => ({
  size: [edge, edge, slices],
  voxel: [voxel, voxel, 0.9],
  centre: [0, 0, 0.3],
})
/** Its tiles lie within a small angle, and some are clear of the detector's edges. */
const far = {
  ...{ type: 'fan', sourceToAxis: 110, sourceToDetector: 150, columns: 61, pixelSize: [0.7, 1.3] },
  grid: { size: [35, 20, 1], voxel: [0.4, 0.4, 0.9], centre: [3, -4, 0] },
}
const tiny = { size: [31, 26, 21], voxel: [0.11, 0.13, 0.09] }
const huge = { size: [3, 4, 2], voxel: [9, 7, 8] }
const manyAngles = Array.from({ length: 150 }, (_, view) => view * 2.4 + Math.sin(view))

export const SCANNERS = {
  'parallel, one row': { type: 'parallel', rows: 1, grid: slice },
  'parallel, five rows': { type: 'parallel', rows: 5 },
  'parallel, a slice for each row': { type: 'parallel', rows: 11, pixelSize: [1, 0.9], centre: [18, 5], startZ: 0.4 },
  'fan, one row': { type: 'fan', rows: 1, grid: slice },
  'fan, one row on an arc, many views': { type: 'fan', detector: 'arc', rows: 1, grid: slice, angles: manyAngles },
  'fan, one row from afar': { ...far, rows: 1 },
  'fan, one row on an arc from afar': { ...far, detector: 'arc', rows: 1 },
  'fan, one slice between stacked rows': { ...far, detector: 'arc', rows: 4, startZ: 0.1 },
  'fan, a square slice and quarter turns': { type: 'fan', rows: 1, grid: square(18), angles: quarters, radius: 6.5 },
  'parallel, an odd square and quarter turns': { type: 'parallel', rows: 1, grid: square(17), angles: quarters },
  'fan, a slice for each of 21 rows': {
    ...{ type: 'fan', rows: 21, sourceToDetector: 120, pixelSize: [1.3, 2], centre: [18.4, 10] },
    grid: { size: [9, 7, 21], voxel: [1.4, 1.3, 1], centre: [1.5, -2, 0] },
  },
  'fan, one row through a volume': { type: 'fan', rows: 1 },
  'fan, two rows': { type: 'fan', rows: 2, grid: { size: [19, 14, 2] } },
  'fan, many rows on an arc': { type: 'fan', detector: 'arc' },
  cone: {},
  'cone on an arc': { detector: 'arc' },
  'cone, a square block and quarter turns': { grid: block(18, 21), angles: fours, radius: 7 },
  'cone on an arc, an odd block past the rows': { detector: 'arc', rows: 10, grid: block(7, 15), angles: fours },
  'cone, a square block with the source inside': { sourceToAxis: 9.1, grid: block(6, 14, 4), angles: fours },
  'cone, one row': { rows: 1, grid: slice },
  'cone, one slice at the detector’s top edge': { grid: { ...slice, centre: [1.5, -2, 6.2] } },
  'helical, one slice': { rows: 5, startZ: -6, feedPerView: 1.2, grid: slice },
  'cone, one slice': { grid: slice },
  'cone, a radius and a subset': { radius: 8.3, subset: (view) => view % 3 === 1 },
  'cone, one view': { angles: [33] },
  'cone, tall': { rows: 70, pixelSize: [1.7, 0.6], grid: { size: [7, 9, 67], voxel: [2, 2, 0.35] } },
  'cone, a distant block of thick slices': {
    ...{ sourceToAxis: 600, sourceToDetector: 900, rows: 61, pixelSize: [1.7, 0.6] },
    grid: { size: [5, 4, 18], voxel: [2, 2, 1.9] },
  },
  'cone, rows over three slices tall': {
    sourceToAxis: 12,
    sourceToDetector: 40,
    pixelSize: [3, 6],
    rows: 7,
    grid: { size: [19, 14, 5] },
  },
  'cone, a grid beyond the detector': { columns: 9, rows: 5 },
  'cone, tiny voxels': { grid: tiny },
  'cone, huge voxels': { grid: huge },
  'fan, huge voxels on an arc': { type: 'fan', detector: 'arc', rows: 5, grid: huge },
  'parallel, tiny voxels': { type: 'parallel', rows: 2, grid: tiny },
  'cone, long thin voxels': { grid: { size: [41, 4, 5], voxel: [0.4, 5, 2] } },
  'a wide arc': { detector: 'arc', sourceToAxis: 22, sourceToDetector: 30, pixelSize: [1.7, 2] },
  'a source inside the grid': { type: 'fan', rows: 1, sourceToAxis: 9.1, sourceToDetector: 40, grid: slice },
  helical: { detector: 'arc', rows: 5, startZ: -6, feedPerView: 1.2 },
  tomosynthesis: { type: 'tomosynthesis', angles: [-25, -11, 0, 4, 19] },
}
