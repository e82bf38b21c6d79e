// Math.log takes longer than all else that is done to a pixel on the host. A float32's exponent and leading digits name
// a nearby number whose logarithm is in a table, and two terms of the series cover the rest to 1e-10.

const DIGITS = 10
const INVERSES = Float64Array.from({ length: 2 ** DIGITS }, (_, index) => 1 / (1 + (index + 0.5) / 2 ** DIGITS))
const LOGARITHMS = INVERSES.map((inverse) => -Math.log(inverse))

/** In place: values = minuends + shift - log(values). */
export function subtractLogarithms(values: Float32Array, minuends: Float32Array, shift: number): void {
  const words = new Int32Array(values.buffer, values.byteOffset, values.length)
  const [inverses, logarithms] = [INVERSES, LOGARITHMS]
  for (let at = 0; at < words.length; at++) {
    const word = words[at]
    const exponent = word >> 23
    if (exponent > 0 && exponent < 255) {
      const index = (word >> 13) & 1023
      const rest = ((word & 8191) - 4096) * inverses[index] * 2 ** -23
      values[at] = minuends[at] + shift - ((exponent - 127) * Math.LN2 + logarithms[index] + rest * (1 - 0.5 * rest))
    } else values[at] = minuends[at] + shift - Math.log(values[at])
  }
}
