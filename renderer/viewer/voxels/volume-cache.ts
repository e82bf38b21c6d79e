import { sum } from '../../../core/base/numbers'
import { slicesAround } from '../../../core/data/review/frame'
import type { Source } from '../../../core/data/review/source'
import type { Vec3 } from '../../../core/geometry/vector'
import { HeldVolume, type FetchSlices, type VolumeName } from './held-volume'

export interface Loading {
  /** Rises whenever more has come. */
  readonly tick: number
  /** Of the volumes on show, from 0 to 1. */
  readonly progress: number
  readonly error?: string
}

/** A picture waits for its slices if they are no more than this, or two. Otherwise it makes do with what has come. */
const WORTH_WAITING_BYTES = 2 ** 24

const REPORT_EVERY_MS = 300

/** The volumes in memory. Three quarters of the budget go to those on show, and the rest to what was used last. */
export class VolumeCache {
  tick = 0
  private readonly volumes = new Map<string, HeldVolume>()
  private shown: HeldVolume[] = []
  private reported = -Infinity

  constructor(
    private readonly fetchSlices: FetchSlices,
    private readonly budget: number,
    private readonly report: (loading: Loading) => void,
  ) {}

  show(names: readonly VolumeName[]): void {
    const shown = [...new Set(names.map((name) => this.volume(name)))]
    this.shown = shown
    for (const volume of this.volumes.values()) {
      volume.fill(shown.includes(volume) ? (0.75 * this.budget) / shown.length : 0, () => this.progressed())
      volume.filled.catch((error: Error) => this.shown.includes(volume) && this.progressed(error.message))
    }
    this.reported = -Infinity
    this.progressed()
  }

  /** For a picture: what there is of a source between some points, soon. It is `exact` if nothing is missing there. */
  async glance(source: Source<VolumeName>, points: readonly Vec3[]) {
    const needs = this.needsOf(source, points)
    for (const { volume, slices } of needs) {
      const few = slices.length <= Math.max(2, WORTH_WAITING_BYTES / volume.sliceBytes)
      if (few || volume.bytes === 0) await volume.fetch(few ? slices : [slices[slices.length >> 1]])
    }
    return { source: this.held(source), exact: needs.every(({ volume, slices }) => volume.has(slices)) }
  }

  /** For figures: the source with every slice between some points. */
  async exactly(source: Source<VolumeName>, points: readonly Vec3[]): Promise<Source> {
    const needs = this.needsOf(source, points)
    if (sum(needs.map(({ volume, slices }) => slices.length * volume.sliceBytes)) > this.budget) {
      throw new Error('It crosses more slices than fit in memory. Draw a smaller one.')
    }
    for (const { volume, slices } of needs) await volume.fetch(slices)
    return this.held(source)
  }

  /** All of a source on show that fits in memory. */
  async whole(source: Source<VolumeName>): Promise<Source> {
    for (const { voxels } of source.terms) {
      await this.volume(voxels).fetch([0])
      await this.volume(voxels).filled
    }
    return this.held(source)
  }

  /** Call it only while nothing is being computed. */
  trim(): void {
    let spare = this.budget / 4
    for (const [key, volume] of [...this.volumes].reverse()) {
      const before = volume.bytes
      volume.trim(this.shown.includes(volume) ? this.budget / 16 : spare)
      if (this.shown.includes(volume)) continue
      spare = Math.max(spare - before, 0)
      if (volume.bytes === 0) this.volumes.delete(key)
    }
  }

  private needsOf({ terms }: Source<VolumeName>, points: readonly Vec3[]) {
    return terms.map(({ voxels }) => ({ volume: this.volume(voxels), slices: slicesAround(voxels, points) }))
  }

  /** Each lies where its name says, since a prior study may have been shifted. */
  private held({ terms, offset }: Source<VolumeName>): Source {
    return {
      terms: terms.map(({ voxels, weight }) => ({
        voxels: { ...this.volume(voxels).stack, grid: voxels.grid },
        weight,
      })),
      offset,
    }
  }

  /** The map's order is that of last use. */
  private volume(name: VolumeName): HeldVolume {
    const key = `${name.job}/${name.map}${name.suv ? ' suv' : ''}`
    const volume = this.volumes.get(key) ?? new HeldVolume(name, this.fetchSlices)
    this.volumes.delete(key)
    this.volumes.set(key, volume)
    return volume
  }

  private progressed(error?: string): void {
    const progress = Math.min(1, ...this.shown.map((volume) => volume.progress))
    if (!error && progress < 1 && performance.now() < this.reported + REPORT_EVERY_MS) return
    this.reported = performance.now()
    this.report({ tick: ++this.tick, progress, error })
  }
}
