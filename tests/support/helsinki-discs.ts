import { extremes, mean } from '../../core/base/numbers'
import type { Recipe } from '../../core/data/job'
import type { Device } from '../../core/device/device'
import { readMat } from '../../core/formats/arrays/mat'
import { wholeOf } from '../../core/formats/arrays/stored-array'
import { pickVariable } from '../../core/formats/arrays/variables'
import { PATIENT_AXES, type Grid } from '../../core/geometry/grid'
import { resampleOnto } from '../../core/geometry/resample'
import { openScan } from '../../electron/engine/open-scan'
import { nodeFiles } from '../../electron/files/node-files'
import { outsideData } from './outside-data'
import { run } from './scans'

/** The measured acrylic discs of the Helsinki Tomography Challenge 2022. */
export const discFile = (name: string) => outsideData(`measured/htc2022-fan-acrylic/htc2022_${name}.mat`)

/** The degrees of each disc's limited scan. */
export const DISC_ARCS = { '01a': 90, '02b': 80, '04a': 60, '07a': 30 }

const [EDGE, PIXEL] = [512, 0.148322]
const MASK_GRID: Grid = { size: [EDGE, EDGE, 1], voxel: [PIXEL, PIXEL, PIXEL], centre: [0, 0, 0] }

/** Otsu's threshold: the one that sets the two classes' means farthest apart. */
function otsu(values: Float32Array): number {
  const [[low, high], middle] = [extremes(values), mean(values)]
  const counts = new Float64Array(257)
  for (const value of values) counts[Math.floor((256 * (value - low)) / (high - low))] += 1 / values.length
  let [share, moment, best] = [0, 0, { between: 0, threshold: middle }]
  counts.forEach((count, bin) => {
    const value = low + ((bin + 0.5) * (high - low)) / 256
    ;[share, moment] = [share + count, moment + count * (value - middle)]
    const between = moment ** 2 / (share * (1 - share))
    if (share < 0.999 && between > best.between) best = { between, threshold: value }
  })
  return best.threshold
}

/** A disc's limited scan, and the challenge's score: the Matthews correlation with the mask of the full scan. */
export async function scoreDisc(device: Device, disc: string, recipe: Recipe, edge = EDGE) {
  const scan = await openScan(discFile(`${disc}_limited`))
  const voxel = (PIXEL * EDGE) / edge
  const { maps } = await run(device, scan, {
    ...recipe,
    units: 'mu',
    size: [edge, edge, 1],
    voxel: [voxel, voxel, voxel],
  })
  const { values } = resampleOnto(maps[0], { grid: MASK_GRID, axes: PATIENT_AXES })
  const file = nodeFiles().open(discFile(`${disc}_recon_fbp_seg`))
  const mask = await wholeOf(await pickVariable(await readMat(file), file.name, 'reconFullFbpSeg').array())
  const threshold = otsu(values)
  const ours = values.map((value) => Number(value > threshold))
  // Their first row is the one of greatest y.
  const both = mean(ours.map((value, at) => value * mask[(EDGE - 1 - Math.floor(at / EDGE)) * EDGE + (at % EDGE)]))
  const [a, b] = [mean(ours), mean(mask)]
  return { image: maps[0], score: (both - a * b) / Math.sqrt(a * (1 - a) * b * (1 - b)) }
}
