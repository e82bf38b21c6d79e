import type { LiveSlice } from '../../core/data/job'
import type { Unit } from '../../core/data/result/result'
import type { Forecast } from '../../core/engine/preview/forecast'
import type { Axes, Grid } from '../../core/geometry/grid'

/** What the preview worker answers with: a view, a sinogram, an image or a trial slice. */
export interface PreviewAnswer {
  readonly slice?: LiveSlice
  readonly unit?: Unit
  readonly axes?: Axes
  /** Of a projection, in degrees. */
  readonly angle?: number
  /** Of a preview: how far it has come, from 0 to 1. */
  readonly share?: number
  /** Of a preview whose slice can be chosen: which it is, of how many. */
  readonly place?: { readonly index: number; readonly count: number }
  /** Of a finished preview: the whole result's. */
  readonly grid?: Grid
  /** It is unfinished, but already a whole image. */
  readonly settled?: boolean
  /** Its voxels are larger than the result's will be. */
  readonly coarse?: boolean
  readonly forecast?: Forecast & { readonly doubt?: string }
  readonly warnings?: readonly string[]
}

// A picture in one body: the length of its JSON, that JSON padded to whole words, and then its float32 values.

export function pack({ slice, ...rest }: PreviewAnswer): Uint8Array<ArrayBuffer> {
  const json = new TextEncoder().encode(JSON.stringify({ ...rest, slice: slice && { ...slice, values: undefined } }))
  const start = 4 + 4 * Math.ceil(json.length / 4)
  const bytes = new Uint8Array(start + (slice?.values.byteLength ?? 0))
  new DataView(bytes.buffer).setUint32(0, json.length)
  bytes.set(json, 4)
  new Float32Array(bytes.buffer, start).set(slice?.values ?? [])
  return bytes
}

export function unpack(buffer: ArrayBuffer): PreviewAnswer {
  const length = new DataView(buffer).getUint32(0)
  const picture = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length))) as PreviewAnswer
  const values = new Float32Array(buffer, 4 + 4 * Math.ceil(length / 4))
  return { ...picture, slice: picture.slice && { ...picture.slice, values } }
}
