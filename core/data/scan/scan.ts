import type { Geometry } from '../../geometry/geometry'
import type { Volume } from '../../geometry/grid'
import type { Beam } from '../../physics/beam'
import type { Origin } from '../result/origin'
import type { CorrectionRecord } from '../result/result'

/** The first of some detector rows, and how many. */
export type Rows = readonly [number, number]

/**
 * The views taken with one spectrum or energy bin. They are read on demand, so a scan may be larger than memory.
 * A view is a new array, which the caller owns, indexed row, column, with rows along -z as in the scan file.
 * A reader that is given `rows` may return just those; `croppedRows` copes with either answer.
 */
export interface Channel {
  /** Degrees, one for each view. */
  readonly angles: readonly number[]
  readonly beam?: Beam
  /** Flat less dark, for each pixel, and positive. Absent where the data say nothing of counts. */
  readonly openBeam?: Float32Array
  /** Where the tube current varies: each view's open beam is `openBeam` times its factor. See `openBeamIn`. */
  readonly exposure?: readonly number[]
  /** For a region of the object: the line integrals of all the rest, by which each view's open beam is weaker. */
  shade?(view: number): Float32Array
  /** 1/mm, where the file gives each channel its own. */
  readonly waterMu?: number
  /** The scanner has already corrected the data for the hardening of the beam in water. */
  readonly waterCorrected?: boolean
  /** Many views are unpacked or computed together, so reading them out of order is slow. */
  readonly sequential?: boolean
  /** A standard deviation, in counts. */
  readonly electronicNoise: number
  /** -ln(counts / open beam), always finite: faulty pixels are repaired. */
  lineIntegrals(view: number, rows?: Rows): Promise<Float32Array>
  /** Counts less dark: finite, and zero or negative where a starved pixel read so. Present with `openBeam`. */
  counts?(view: number, rows?: Rows): Promise<Float32Array>
}

/** What a reconstruction needs of a channel. */
export type Projections = Pick<Channel, 'angles' | 'lineIntegrals' | 'sequential'>

export function openBeamIn({ openBeam, exposure, shade }: Channel, view: number): Float32Array | undefined {
  const open = exposure ? openBeam?.map((counts) => counts * exposure[view]) : openBeam
  return open && shade ? shade(view).map((integral, at) => open[at] * Math.exp(-integral)) : open
}

export const DATA_KINDS = ['counts', 'transmission', 'line-integrals'] as const

/** What a file's values are. Transmission is the share of the open beam that came through. */
export type DataKind = (typeof DATA_KINDS)[number]

export const unknownPixelSizeText = (name: string): string =>
  `${name} gives no pixel size, so it was taken as 1 mm. Lengths are in pixels, and attenuation is per pixel.`

export interface Scan {
  /** For people: the file's or the phantom's name. */
  readonly name: string
  readonly geometry: Geometry
  readonly channels: readonly Channel[]
  /** 1/mm, where the file gives it. */
  readonly waterMu?: number
  /** The file's beam is too rough a guess for HU, so they are given only on request. */
  readonly roughBeam?: boolean
  readonly origin?: Origin
  /** The scanner's maker, model and station, as far as the file names them. */
  readonly machine?: string
  /** How the axis was found, where the file does not give it. */
  readonly alignment?: CorrectionRecord
  /** The image, in 1/mm, where the scan is only its projection. Iterative methods start from it. */
  readonly projectedFrom?: Volume
  /** The same files, with their values taken for this kind. Absent where the scan was computed, not read. */
  readAs?(kind: DataKind): Promise<Scan>
  /** Sentences on what was assumed or repaired. Faulty pixels are counted in the views read so far. */
  warnings(): string[]
  /** Closes the files. */
  close(): void
}
