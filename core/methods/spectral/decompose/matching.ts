import { InputError, type Warn } from '../../../base/errors'
import { range } from '../../../base/numbers'
import { gapsIn, reachesGap } from '../../../data/result/marks'
import { isLossy, type Marks, type Origin } from '../../../data/result/origin'
import { secondsApart, whyNotOneScan } from '../../../data/scan/acquisition'
import { extentAlong, positionOf, type Placement } from '../../../geometry/grid'
import { resampleOnto } from '../../../geometry/resample'
import { dot, subtract } from '../../../geometry/vector'
import type { EnergyImage } from './energy-image'

/** How an image's values become readings in which air is 0 and amounts add up. */
export type Scale = 'hu' | 'linear'

/** Lower values are padding outside the field of view, and not noise. */
const LOWEST_HU = -1200

/** Relative to water. No matter is so thin at one energy and so dense at another: the first was not measured there. */
const [EMPTY, SOLID] = [0.03, 0.6]

/** Shares of the voxels with matter in them. Fewer than the first are only a rim, and more than the last leave nothing. */
const [NOTICEABLE, NEARLY_ALL] = [0.01, 0.999]

const attribute = ({ origin }: EnergyImage, keyword: string): string =>
  String(origin?.attributes[keyword] ?? '')
    .replace(/[\^\s]+/g, ' ')
    .trim()
    .toLowerCase()

const NO_OVERLAP = 'The images do not overlap: they show different places. Choose series of the same region.'

/** Whether a plane across one of the first's axes lies between the two. */
function lieApart(first: Placement, other: Placement): boolean {
  const gap = subtract(other.grid.centre, first.grid.centre)
  return first.axes.some(
    (along) => 2 * Math.abs(dot(gap, along)) > extentAlong(first, along) + extentAlong(other, along),
  )
}

/** Refuses images that cannot be of one object, and warns about those that may not lie alike. */
export function checkBelongTogether([first, ...others]: readonly EnergyImage[], warn: Warn): void {
  for (const other of others) {
    const both = `"${first.name}" and "${other.name}"`
    const stated = (keyword: string) => attribute(first, keyword) !== '' && attribute(other, keyword) !== ''
    const differ = (keyword: string) => stated(keyword) && attribute(first, keyword) !== attribute(other, keyword)
    if (differ('PatientID') || differ('PatientName') || differ('PatientBirthDate')) {
      throw new InputError(`${both} are of different patients. Choose two series of one examination.`)
    }
    if (differ('FrameOfReferenceUID') || differ('StudyInstanceUID')) {
      warn(
        `${both} are not in the same study and frame of reference, so equal positions may not be the same place in ` +
          'the patient. They were not registered: check the maps for false edges.',
      )
    }
    const byPosition = !first.unplaced && !other.unplaced
    if (byPosition && lieApart(first, other)) throw new InputError(NO_OVERLAP)
    if (!byPosition && first.grid.size.join() !== other.grid.size.join()) {
      const sizes = [first, other].map(({ grid }) => grid.size.join(' x ')).join(' and ')
      throw new InputError(`${both} have ${sizes} voxels. Images that give no position must be of one size.`)
    }
  }
}

/**
 * Refuses images that are not the energies of one scan. A user who `vouches` for them, by giving their energies or a
 * basis, is warned instead: a phantom may well be scanned twice.
 */
export function checkOneScan(images: readonly EnergyImage[], vouches: boolean, warn: Warn): void {
  const object = (fault: string, cure: string) => {
    if (!vouches) throw new InputError(`${fault} ${cure}`)
    warn(fault)
  }
  for (const [i, { name, unitNote, unit, acquisition }] of images.entries()) {
    if (!acquisition) continue
    const choose = 'Choose monoenergetic series, or those of the two voltages.'
    if (acquisition.derived)
      object(`"${name}" is ${acquisition.derived}: it is derived, and not an image at one energy.`, choose)
    if (unit === 'none') object(`"${name}" is not known to be in HU. ${unitNote ?? 'It states no unit.'}`, choose)
    for (const other of images.slice(0, i)) {
      if (!other.acquisition) continue
      const both = `"${other.name}" and "${name}"`
      const why = whyNotOneScan(other.acquisition, acquisition)
      const risk = 'Whatever moved or changed between them reads as a material.'
      if (why)
        object(`${both} ${why}. ${risk}`, 'Choose two energies of one scan. For a phantom, give their energies or kVp.')
      else if (secondsApart(other.acquisition, acquisition)) warn(`${both} were acquired one after the other. ${risk}`)
    }
  }
}

/** What holds for any image holds for the maps. Their planes are the first image's. */
function jointMarks(images: readonly EnergyImage[]): Marks {
  const [first] = images
  const gaps = images.flatMap((image) => gapsIn(image, image.origin?.marks))
  const interpolatedSlices = range(first.grid.size[2]).filter((z) =>
    reachesGap(gaps, { normal: first.axes[2], point: positionOf(first, [0, 0, z]) }),
  )
  return { ...images.reduce<Marks>((all, { origin }) => ({ ...all, ...origin?.marks }), {}), interpolatedSlices }
}

/** The first image's study, with the sources and acquisition of all. */
export function jointOrigin(images: readonly EnergyImage[], kVp?: readonly number[]): Origin | undefined {
  const origins = images.flatMap(({ origin }) => origin ?? [])
  if (!images[0].origin) return undefined
  const lossy = origins.some(isLossy)
  const sources = origins.flatMap(({ sourceImages = [] }) => sourceImages)
  return {
    ...images[0].origin,
    attributes: { ...images[0].origin.attributes, ...(lossy && { LossyImageCompression: '01' }) },
    marks: { ...jointMarks(images), ...(lossy && { lossy }) },
    sourceImages: [...new Map(sources.map((source) => [source.instanceUid, source])).values()],
    acquisitions: images.map(({ origin }, i) => ({ ...origin?.attributes, ...(kVp?.[i] && { KVP: kVp[i] }) })),
  }
}

const geometryOf = ({ grid, axes }: Placement) => JSON.stringify([grid.size, grid.voxel, grid.centre, axes])

/** One slice of the first image's grid, from any of the images. It is NaN where that image does not reach. */
function sliceOf(image: EnergyImage, first: EnergyImage, z: number): Float32Array {
  const [nx, ny] = first.grid.size
  if (image.unplaced || first.unplaced || geometryOf(image) === geometryOf(first)) {
    return image.values.subarray(z * nx * ny, (z + 1) * nx * ny)
  }
  const centre = positionOf(first, [(nx - 1) / 2, (ny - 1) / 2, z])
  return resampleOnto(image, { grid: { ...first.grid, size: [nx, ny, 1], centre }, axes: first.axes }, NaN).values
}

/** Reads the images on the first one's grid. A voxel that any of them lacks becomes air in all, and is counted. */
export class MatchedImages {
  private filled = 0
  private lacking = 0

  constructor(
    private readonly images: readonly EnergyImage[],
    private readonly scale: Scale,
  ) {}

  /** These slices of each image, indexed z, y, x. HU become attenuation relative to water. */
  slices(indices: readonly number[]): Float32Array[] {
    const [first] = this.images
    const area = first.grid.size[0] * first.grid.size[1]
    return this.withGapsEmptied(
      this.images.map((image) => {
        const values = new Float32Array(area * indices.length)
        indices.forEach((z, at) => values.set(sliceOf(image, first, z), at * area))
        if (this.scale === 'hu') {
          for (let i = 0; i < values.length; i++) values[i] = values[i] < LOWEST_HU ? 0 : 1 + values[i] / 1000
        }
        return values
      }),
    )
  }

  private withGapsEmptied(slabs: Float32Array[]): Float32Array[] {
    const relative = this.scale === 'hu'
    for (let i = 0; i < slabs[0].length; i++) {
      let [low, high] = [Infinity, -Infinity]
      for (let c = 0; c < slabs.length; c++) {
        low = Math.min(low, slabs[c][i])
        high = Math.max(high, slabs[c][i])
      }
      const lacks = !Number.isFinite(low + high) || (relative && low < EMPTY && high > SOLID)
      const counts = !relative || slabs[0][i] > 0.1 || high > SOLID || !Number.isFinite(slabs[0][i])
      if (counts) this.filled++
      if (counts && lacks) this.lacking++
      if (lacks) for (const slab of slabs) slab[i] = 0
    }
    return slabs
  }

  /** Call it when all slices have been read. */
  reportGaps(warn: Warn): void {
    const share = this.lacking / this.filled
    if (share > NEARLY_ALL) throw new InputError(NO_OVERLAP)
    if (share > (this.scale === 'hu' ? NOTICEABLE : 0)) {
      warn(
        `${Math.ceil(100 * share)}% of the ${this.scale === 'hu' ? 'object' : 'voxels'} lies outside one of the images ` +
          'or has no valid value in it. The maps show air there.',
      )
    }
  }
}
