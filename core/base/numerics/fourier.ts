/** Complex values, as two arrays. */
export interface Complex {
  readonly real: Float64Array
  readonly imaginary: Float64Array
}

export const powerOfTwoFrom = (least: number): number => 2 ** Math.ceil(Math.log2(least))

/** Radix-2 transforms of `length` values that lie `stride` apart, for every such line of a plane. */
function transformLines({ real, imaginary }: Complex, length: number, stride: number, sign: number): void {
  const cosines = Float64Array.from({ length: length / 2 }, (_, k) => Math.cos((2 * Math.PI * k) / length))
  const sines = cosines.map((_, k) => sign * Math.sin((2 * Math.PI * k) / length))
  const reversed = new Uint32Array(length)
  for (let k = 1; k < length; k++) reversed[k] = (reversed[k >> 1] >> 1) + (k % 2) * (length / 2)
  const [re, im] = [new Float64Array(length), new Float64Array(length)]

  for (let line = 0; line < real.length / length; line++) {
    const first = stride === 1 ? line * length : line
    for (let k = 0; k < length; k++) {
      re[reversed[k]] = real[first + k * stride]
      im[reversed[k]] = imaginary[first + k * stride]
    }
    for (let half = 1, turn = length >> 1; half < length; half *= 2, turn >>= 1) {
      for (let start = 0; start < length; start += 2 * half) {
        for (let a = start, b = start + half, k = 0; a < start + half; a++, b++, k += turn) {
          const x = re[b] * cosines[k] - im[b] * sines[k]
          const y = re[b] * sines[k] + im[b] * cosines[k]
          re[b] = re[a] - x
          im[b] = im[a] - y
          re[a] += x
          im[a] += y
        }
      }
    }
    for (let k = 0; k < length; k++) {
      real[first + k * stride] = re[k]
      imaginary[first + k * stride] = im[k]
    }
  }
}

/**
 * The Fourier transform of a plane indexed y, x, in place. Its width and height are powers of two. The inverse leaves
 * out the division by their product.
 */
export function fourierTransform(plane: Complex, width: number, inverse = false): void {
  const height = plane.real.length / width
  if (width > 1) transformLines(plane, width, 1, inverse ? 1 : -1)
  if (height > 1) transformLines(plane, height, width, inverse ? 1 : -1)
}
