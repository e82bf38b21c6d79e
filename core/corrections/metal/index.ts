import { quantile, rounded, sum } from '../../base/numbers'
import { blockOfNine } from '../../costs/operators/neighbours'
import { uploadOnto } from '../../costs/operators/regrid'
import type { DeviceMap, Problem, Steps } from '../../data/problem'
import { during } from '../../data/progress'
import { isWholeAttenuation } from '../../data/result/result'
import type { Channel, Scan } from '../../data/scan/scan'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { clamp, max, select, total, type Value } from '../../device/formula/value'
import { downloadVolume, uploadVolume } from '../../device/layout'
import { checkBudgetFor } from '../../device/paging/memory-budget'
import { PATIENT_AXES, type Grid, type Volume } from '../../geometry/grid'
import { filteredBackProjection } from '../../solvers/analytic/filtered-back-projection'
import { startFilter } from '../../solvers/start-image'
import { crossedGrid } from '../coarse-copy'
import type { Log } from '../correction'
import { typicalValue } from '../typical-value'
import { inpainted } from './inpaint'
import { noMetal } from './records'
import { leastMetalHu } from './threshold'

// Normalised metal artefact reduction, after Meyer, Raupach, Lell, Schmidt and Kachelrieß (2010).

/** Bright streaks reach this share of the metal beside them. */
const STREAKS = 0.25
/** An object whose metal makes more than this share of its attenuation is a casting, with no body around it. */
const MAX_METAL = 0.8
/** Times that the prior is made: first from plain interpolation, then from the image that it gave. */
const PRIORS = 2
const MAX_VOXELS_ACROSS = 512

/** The uncorrected image, and the value from which it is metal. */
export interface Metal {
  readonly image: Volume
  readonly threshold: number
}

/** Air, one value for all soft tissue and where the metal was, and bone as it is, with no step between them. */
function tissueClasses(x: { smooth: Value; image: Value; mask: Value; soft: Value }): Value {
  const relative = x.smooth.over(x.soft)
  const body = clamp(relative.minus(0.35).over(0.3), 0, 1).times(x.soft)
  const bone = clamp(relative.minus(1.2).over(0.15), 0, 1)
  return select(x.mask.above(0), max(x.smooth, x.soft), body.plus(bone.times(x.image.minus(body))))
}

/** Its images are on another grid than the job's, so they are not shown. */
function quietly(problem: Problem, channel: Channel, stage: number, stages: number): Steps<DeviceArray> {
  const steps = filteredBackProjection(problem, channel, startFilter(problem))
  return during(stage / stages, (stage + 1) / stages, steps, { keepImage: false })
}

/** The scan as it would be without its metal. `water` is in 1/mm, and `thresholdHu` is the user's. */
export async function* withoutMetal(
  given: Omit<Problem, 'grid'>,
  { water, thresholdHu }: { water?: number; thresholdHu?: number },
  log: Log,
): Steps<{ scan: Scan; metal?: Metal }> {
  const { device, scan } = given
  const grid = scan.projectedFrom?.grid ?? crossedGrid(scan, given.radius, MAX_VOXELS_ACROSS)
  checkBudgetFor('Metal correction', device.budget, grid)
  const problem = { ...given, grid }
  const stages = 1 + PRIORS * scan.channels.length
  using first = scan.projectedFrom
    ? uploadVolume(device, grid, scan.projectedFrom.values)
    : yield* quietly(problem, scan.channels[0], 0, stages)
  const values = await downloadVolume(first)
  const tissue = typicalValue(values, water)
  const fromHu = (hu: number) => (water ?? tissue) * (1 + hu / 1000)
  const threshold = fromHu(thresholdHu ?? leastMetalHu(scan))
  const dense = values.filter((value) => value > threshold)
  const least =
    thresholdHu === undefined && dense.length > 0 ? Math.max(threshold, STREAKS * quantile(dense, 0.9)) : threshold
  const hu = Math.round(1000 * (least / (water ?? tissue) - 1))
  const voxels = dense.filter((value) => value > least).length
  if (voxels === 0) {
    log.record('metal', noMetal(hu))
    return { scan }
  }
  if (sum(dense) > MAX_METAL * sum(values)) {
    const summary = `Much of the object reads over ${hu} HU, so metal was not corrected. That is for small metal parts in a lighter body.`
    log.record('metal', { summary, threshold: hu, millilitres: 0 })
    log.warn(summary)
    return { scan }
  }

  using mask = device.map((x) => blockOfNine(x.first).reduce(max).above(x.least), { first, least })
  const channels: Channel[] = []
  for (const [index, channel] of scan.channels.entries()) {
    let corrected = await inpainted(problem, channel, mask)
    for (let pass = 0; pass < PRIORS; pass++) {
      using image = yield* quietly(problem, corrected, 1 + index * PRIORS + pass, stages)
      const soft = typicalValue(await downloadVolume(image), tissue)
      using smooth = device.map((x) => total(blockOfNine(x.image)).over(9), { image })
      using prior = device.map(tissueClasses, { smooth, image, mask, soft })
      corrected = await inpainted(problem, channel, mask, prior)
    }
    channels.push(corrected)
  }
  const millilitres = rounded((voxels * grid.voxel[0] * grid.voxel[1] * grid.voxel[2]) / 1000, 3)
  log.record('metal', {
    summary: `The rays through what reads over ${hu} HU were replaced by estimates.`,
    threshold: hu,
    millilitres,
  })
  log.warn('Metal was corrected. Detail close to it is estimated, not measured: compare with the uncorrected image.')

  // Iterative methods start from `projectedFrom`, which must not bring the streaks back.
  using start = scan.projectedFrom && (yield* quietly(problem, channels[0], stages, stages + 1))
  const projectedFrom = start && { grid, axes: PATIENT_AXES, values: await downloadVolume(start) }
  return {
    scan: { ...scan, channels, projectedFrom },
    metal: { image: { grid, axes: PATIENT_AXES, values }, threshold: least },
  }
}

/** Shows the metal again, as it read before, in each map of attenuation. */
export function putMetalBack(
  device: Device,
  maps: readonly DeviceMap[],
  grid: Grid,
  { image, threshold }: Metal,
): void {
  using before = uploadOnto(device, grid, image)
  for (const { quantity, values } of maps) {
    if (isWholeAttenuation(quantity))
      device.update(values, (x) => select(x.before.above(x.threshold), x.before, x.values), {
        values,
        before,
        threshold,
      })
  }
}
