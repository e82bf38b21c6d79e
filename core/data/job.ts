import type { Axes } from '../geometry/grid'
import type { Vec3 } from '../geometry/vector'
import type { Beam } from '../physics/beam'

export const DEVICE_CHOICES = ['auto', 'cpu', 'gpu'] as const

export type DeviceChoice = (typeof DEVICE_CHOICES)[number]

export const UNIT_CHOICES = ['hu', 'mu', 'suv'] as const

export type UnitChoice = (typeof UNIT_CHOICES)[number]

/** One of `count` runs of a result's slices, from 1. */
export interface Part {
  readonly index: number
  readonly count: number
}

/** What to do with a scan. Whatever is left out gets a default that suits the scan. */
export interface Recipe {
  readonly method: string
  /** As typed or stored; the engine checks them against the method's schema. */
  readonly settings?: Readonly<Record<string, unknown>>
  readonly size?: Vec3
  readonly voxel?: Vec3
  /** The middle of the grid, in the patient. */
  readonly centre?: Vec3
  /** The slice on screen, which is made or shown first. It changes no result. */
  readonly firstSlice?: number
  readonly units?: UnitChoice
  readonly memoryMiB?: number
  /** Only these slices are made, with the values that they have in the whole. */
  readonly part?: Part
  /** One for each channel, instead of what the scan says; null leaves a channel's own. */
  readonly beams?: readonly (Beam | null)[]
}

/** An axial slice of the image so far, indexed y, x. */
export interface LiveSlice {
  readonly width: number
  readonly height: number
  readonly pixelSize: readonly [number, number]
  readonly values: Float32Array
  /** Absent where the values are in the method's own unit. */
  readonly unit?: 'HU'
  /** Of a scanner's images, which may lie in any plane. */
  readonly axes?: Axes
  /** Where slices are finished one by one: which this is, of how many, and the first and last that are done. */
  readonly finished?: { readonly index: number; readonly count: number; readonly span: readonly [number, number] }
}

export interface JobProgress {
  readonly done: number
  readonly total: number
  /** Absent until the pace is known. */
  readonly secondsLeft?: number
  /** One for each iteration so far. */
  readonly cost: readonly number[]
  /** There is a whole image, which the job returns if it is resumed with `true` from now on. */
  readonly keepable?: boolean
  /** The job is on its way back to its checkpoint. */
  readonly resuming?: boolean
  /** Reads the live slice, or the finished one nearest to `index`. It must be awaited before the job resumes. */
  readonly slice?: (index?: number) => Promise<LiveSlice>
}
