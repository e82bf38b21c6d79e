import * as z from 'zod'
import { RAMPS, type RampName } from './colours'

/** What a series of colour pictures shows. */
export type CaptureContent = 'fusion' | 'overlay' | 'mip' | 'key'

export const CAPTURE_TITLES: Record<CaptureContent, string> = {
  fusion: 'Fusion',
  overlay: 'Colour overlay',
  mip: 'Rotating MIP',
  key: 'Key image',
}

// A picture is kept as a map whose values are 0xRRGGBB, which float32 holds exactly.

export const packedColours = (rgba: ArrayLike<number>, packed = new Float32Array(rgba.length / 4)): Float32Array => {
  for (let i = 0; i < packed.length; i++) packed[i] = (rgba[4 * i] << 16) | (rgba[4 * i + 1] << 8) | rgba[4 * i + 2]
  return packed
}

/** Red, green and blue of each pixel, and with 4 `channels` an opaque alpha. */
export function unpackedColours(packed: Float32Array, channels: 3 | 4): Uint8ClampedArray<ArrayBuffer> {
  const bytes = new Uint8ClampedArray(channels * packed.length).fill(255)
  for (let i = 0; i < packed.length; i++)
    for (let channel = 0; channel < 3; channel++)
      bytes[channels * i + channel] = (packed[i] >> (16 - 8 * channel)) & 255
  return bytes
}

const vector = z.tuple([z.number(), z.number(), z.number()]).readonly()
const direction = vector.refine((one) => Math.abs(Math.hypot(...one) - 1) < 1e-3, 'A direction has the length 1.')

/** A weighted sum of the maps of finished jobs. */
const source = z.strictObject({
  terms: z
    .array(z.strictObject({ job: z.string(), map: z.int().min(0), suv: z.boolean().optional(), weight: z.number() }))
    .min(1)
    .max(16),
  offset: z.number(),
})

const coat = z
  .strictObject({
    source,
    label: z.string().max(100),
    ramp: z.enum(Object.keys(RAMPS) as RampName[]),
    low: z.number(),
    high: z.number(),
    opacity: z.number().min(0).max(1).optional(),
  })
  .refine(({ low, high }) => high > low, 'The upper limit must be above the lower.')

/** What is on screen, to be made into a series. */
export const captureSchema = z.discriminatedUnion('content', [
  z.strictObject({ content: z.literal('energy'), keV: z.int().min(20).max(200) }),
  z.strictObject({
    content: z.enum(['fusion', 'overlay']),
    coats: z.array(coat).min(2).max(16),
    plane: z.strictObject({ across: direction, down: direction }),
    slab: z.strictObject({ mode: z.enum(['max', 'mean', 'min']), thickness: z.number().positive() }).optional(),
  }),
  z.strictObject({ content: z.literal('mip'), coat }),
  /** `png` is in base 64. `shown` are the jobs in it, and `figures` its measurements in words. */
  z.strictObject({
    content: z.literal('key'),
    png: z.base64(),
    shown: z.array(z.string()),
    figures: z.string().max(600),
  }),
])

export type Capture = z.infer<typeof captureSchema>

export type CaptureCoat = z.infer<typeof coat>

export function jobsIn(capture: Capture): string[] {
  if (capture.content === 'energy') return []
  if (capture.content === 'key') return capture.shown
  const coats = capture.content === 'mip' ? [capture.coat] : capture.coats
  return [...new Set(coats.flatMap(({ source }) => source.terms.map(({ job }) => job)))]
}
