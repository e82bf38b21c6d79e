import { extremes, spread } from '../../../core/base/numbers'
import type { DisplayWindow } from '../../../core/data/result/auto-window'
import { colour, type Colouring } from '../../../core/data/review/colours'
import { frameAt, type Frame } from '../../../core/data/review/frame'
import { isRegion, type Measurement } from '../../../core/data/review/measurement'
import { profileFrame } from '../../../core/data/review/profile'
import type { Reading } from '../../../core/data/review/readings'
import { reduced, type TextureLimits } from '../../../core/data/review/reduce'
import { planesOfSlab, project, reachOf, reslice, type Slab } from '../../../core/data/review/reslice'
import { MIP_VIEWS, mipView } from '../../../core/data/review/rotating-mip'
import { ownVoxels, type Source, type Work } from '../../../core/data/review/source'
import { boxAround, regionStatistics, Tally, voxelAt } from '../../../core/data/review/statistics'
import { reachOfUptake, uptakeIn, type Sphere } from '../../../core/data/review/uptake'
import type { Placement } from '../../../core/geometry/grid'
import type { Vec3 } from '../../../core/geometry/vector'
import type { VolumeName } from './held-volume'
import { Recent } from './recent'
import type { VolumeCache } from './volume-cache'

export type NamedSource = Source<VolumeName>

/** One source's share of a picture. */
export interface Coat extends Colouring {
  readonly source: NamedSource
}

export interface Context {
  readonly cache: VolumeCache
  /** Runs work to its end, with pauses for other tasks. It rejects once a newer call has taken this one's place. */
  finish<Value>(work: Work<Value>): Promise<Value>
}

export interface Texture extends Placement, DisplayWindow {
  /** Half floats, from 0 at `low` to 1 at `high`. */
  readonly halves: Uint16Array
  readonly histogram: readonly number[]
}

const HISTOGRAM_BINS = 96

// A change of window needs no new values, and moving one region no new figures for the others.
const planes = new Recent<Float32Array>(24)
const mips = new Recent<Float32Array>(MIP_VIEWS)
const lesions = new Recent<Pick<Reading, 'uptake'>>(50)
const figures = new Recent<Pick<Reading, 'statistics' | 'profile'>>(1000)

async function valuesOn({ cache, finish }: Context, named: NamedSource, frame: Frame, slab?: Slab) {
  const { source, exact } = await cache.glance(named, reachOf(ownVoxels(named), frame, slab))
  const compute = () => finish(project(source, frame, slab))
  const isProbe = frame.width * frame.height === 1
  return { exact, values: await (isProbe ? compute() : planes.get([named, frame, slab, exact || cache.tick], compute)) }
}

/** For numbers from 0 to 1: the exponent is rebased, and the fraction rounded to ten bits. */
function* toHalves(values: Float32Array, { low, high }: DisplayWindow): Work<Uint16Array> {
  const [bits, halves] = [new Uint32Array(values.buffer), new Uint16Array(values.length)]
  for (let i = 0; i < values.length; i++) {
    values[i] = (values[i] - low) / (high - low) || 0
    halves[i] = Math.max(((bits[i] + 0x1000) >>> 13) - (112 << 10), 0)
    if ((i & 0xfffff) === 0) yield
  }
  return halves
}

/** All that the voxel worker does. Orders are plain data. */
export const TASKS = {
  show: async ({ cache }: Context, volumes: readonly VolumeName[]) => cache.show(volumes),

  /** Each picture is its coats, one over the other. */
  async draw(context: Context, order: { frame: Frame; slab?: Slab; pictures: readonly (readonly Coat[])[] }) {
    const { frame, slab, pictures } = order
    const drawn = { frame, tick: context.cache.tick, exact: true, bitmaps: [] as ImageBitmap[] }
    for (const coats of frame.width * frame.height > 0 ? pictures : []) {
      const image = new ImageData(frame.width, frame.height)
      for (const coat of coats) {
        const { values, exact } = await valuesOn(context, coat.source, frame, slab)
        colour(image.data, values, coat)
        drawn.exact &&= exact
      }
      drawn.bitmaps.push(await createImageBitmap(image))
    }
    return drawn
  },

  /** Each source's own voxel at a point, or what a slab shows there. NaN where that is not known. */
  async probe(context: Context, { point, slab, sources }: { point: Vec3; slab?: Slab; sources: NamedSource[] }) {
    const read = async (source: NamedSource) => {
      const { values, exact } = await valuesOn(context, source, frameAt(voxelAt(ownVoxels(source), point)), slab)
      return exact ? values[0] : NaN
    }
    return Promise.all(sources.map(read))
  },

  /** A profile is sampled to suit `lattice`, so that those of all sources line up. */
  measure({ cache, finish }: Context, order: { shape: Measurement; source: NamedSource; lattice: Placement }) {
    const { shape, source, lattice } = order
    return figures.get(order, async () => {
      if (isRegion(shape)) {
        const held = await cache.exactly(source, boxAround(shape, ownVoxels(source)))
        return { statistics: await finish(regionStatistics(held, shape)) }
      }
      const profile = [...reslice(await cache.exactly(source, shape.points), profileFrame(shape, lattice))]
      const tally = new Tally()
      for (const value of profile) tally.add(value)
      return { statistics: tally.statistics, profile }
    })
  },

  lesion({ cache, finish }: Context, order: { sphere: Sphere; threshold?: number; source: NamedSource }) {
    const { sphere, threshold, source } = order
    return lesions.get(order, async () => {
      const held = await cache.exactly(source, reachOfUptake(ownVoxels(source), sphere))
      return { uptake: await finish(uptakeIn(held, sphere, threshold)) }
    })
  },

  /** One view of the rotating MIP. It waits for every slice, since a missing one could hide a lesion. */
  async mip({ cache, finish }: Context, { coat, index }: { coat: Coat; index: number }) {
    const own = ownVoxels(coat.source)
    const { frame, slab } = mipView(own, index)
    const values = await mips.get([coat.source, index], async () =>
      finish(project(await cache.exactly(coat.source, reachOf(own, frame, slab)), frame, slab)),
    )
    const image = new ImageData(frame.width, frame.height)
    colour(image.data, values, coat)
    return { bitmaps: [await createImageBitmap(image)] }
  },

  /** Where a MIP's value at a point comes from. */
  async hottest({ cache }: Context, { source, point, slab }: { source: NamedSource; point: Vec3; slab: Slab }) {
    const steps = planesOfSlab(ownVoxels(source), frameAt(point), slab)
    const held = await cache.exactly(
      source,
      steps.map(({ origin }) => origin),
    )
    const values = steps.map((step) => reslice(held, step)[0])
    return steps[values.indexOf(Math.max(...values.filter(Number.isFinite)))]?.origin as Vec3 | undefined
  },

  /** The histogram covers `span`. */
  async texture(
    { cache, finish }: Context,
    { source, limits, span }: { source: NamedSource; limits: TextureLimits; span: DisplayWindow },
  ): Promise<Texture> {
    const { values, ...placement } = await finish(reduced(await cache.whole(source), limits))
    const histogram = new Array<number>(HISTOGRAM_BINS).fill(0)
    for (const at of spread(values.length, 100_003)) {
      const bin = Math.floor((HISTOGRAM_BINS * (values[at] - span.low)) / (span.high - span.low))
      if (bin in histogram) histogram[bin]++
    }
    const [low, most] = extremes(values)
    const scale = { low, high: most > low ? most : low + 1 }
    return { ...placement, ...scale, histogram, halves: await finish(toHalves(values, scale)) }
  },
}
