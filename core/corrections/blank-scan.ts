import type { RawChannel } from './flat-field'

/**
 * A channel whose flat is a whole scan of air, as from a ring of detectors, each of whose rays has its own efficiency.
 * `raw.flat` is the mean of that scan, and each reading is scaled to it. Zero stays zero.
 */
export function withBlankScan(raw: RawChannel, blank: (view: number) => Promise<Float32Array>): RawChannel {
  const at = (frame: Float32Array | number = 0, pixel: number) => (typeof frame === 'number' ? frame : frame[pixel])
  return {
    ...raw,
    async view(index) {
      const own = await blank(index)
      return (await raw.view(index)).map((value, pixel) => {
        const dark = at(raw.dark, pixel)
        return dark + ((value - dark) * (at(raw.flat, pixel) - dark)) / (own[pixel] - dark)
      })
    },
  }
}
