import { rayTo, type Geometry, type Pose } from '../../../geometry/geometry'
import { findMaterial } from '../../../physics/materials'
import type { Tracer } from '../phantom'
import { MATERIALS, type Canvas } from './canvas'

// A ray is summed from pieces that each cross a strip of lines. The pieces are tabled once, for every offset and a few
// slopes, and interpolated. That is an eighth of the work of visiting each pixel, and it blurs as a focal spot does.
// It shares nothing with the projectors that the methods use.

const STRIP = 16
const SLOPES = STRIP + 1
const PAD = STRIP / 2 + 2

/** The engine reads a scan's views several times. */
const MAX_REMEMBERED = 1200

/** Indexed strip, slope, offset. Strips lie across y, or across x if `turned`. */
function stripSums(map: Float32Array, size: number, turned: boolean): Float32Array {
  const width = size + 2 * PAD
  const sums = new Float32Array(Math.ceil(size / STRIP) * SLOPES * width)
  const values = new Float32Array(size + 2)
  for (let line = 0; line < size; line++) {
    let [first, last] = [size, -1]
    for (let i = 0; i < size; i++) {
      values[i + 1] = map[turned ? i * size + line : line * size + i]
      if (values[i + 1] === 0) continue
      first = Math.min(first, i)
      last = i
    }
    for (let slope = 0; slope < SLOPES; slope++) {
      const shift = ((2 * slope) / (SLOPES - 1) - 1) * ((line % STRIP) - (STRIP - 1) / 2)
      const whole = Math.floor(shift)
      const part = shift - whole
      const start = (Math.floor(line / STRIP) * SLOPES + slope) * width + PAD - whole - 1
      for (let i = first; i <= last + 1; i++) sums[start + i] += values[i] + part * (values[i + 1] - values[i])
    }
  }
  return sums
}

/** A fan-beam scan of painted slices of one size, one for each detector row. */
export function sliceTracer(paint: () => readonly Canvas[], geometry: Geometry): Tracer {
  const { columns } = geometry
  const kinds = MATERIALS.length
  const remembered = new Map<string, Float32Array>()

  function tabled() {
    const slices = paint()
    const { size, pixel } = slices[0]
    const maps = slices
      .flatMap((slice, row) => slice.maps.map((map, material) => ({ map, first: row * columns * kinds + material })))
      .filter(({ map }) => map.some((value) => value !== 0))
      .map(({ map, first }) => ({ first, sums: [false, true].map((turned) => stripSums(map, size, turned)) }))
    return { size, pixel, maps }
  }
  let tables: ReturnType<typeof tabled> | undefined

  function pathsAt(pose: Pose): Float32Array {
    const { size, pixel, maps } = (tables ??= tabled())
    const [width, strips, middle] = [size + 2 * PAD, Math.ceil(size / STRIP), (size - 1) / 2]
    const paths = new Float32Array(geometry.rows * columns * kinds)
    const [places, parts] = [new Int32Array(strips), new Float64Array(strips)]
    for (let column = 0; column < columns; column++) {
      const { origin, direction } = rayTo(geometry, pose, column, 0)
      const turned = Number(Math.abs(direction[0]) > Math.abs(direction[1]))
      const slope = direction[turned] / direction[1 - turned]
      const slot = Math.min(((slope + 1) / 2) * (SLOPES - 1), SLOPES - 1 - 1e-9)
      const start = origin[turned] / pixel + middle + PAD
      let count = 0
      for (let strip = 0; strip < strips; strip++) {
        const offset = start + slope * (strip * STRIP + (STRIP - 1) / 2 - middle - origin[1 - turned] / pixel)
        if (offset < 0 || offset >= width - 1) continue
        places[count] = (strip * SLOPES + Math.floor(slot)) * width + Math.floor(offset)
        parts[count++] = offset - Math.floor(offset)
      }
      for (const map of maps) {
        const sums = map.sums[turned]
        let below = 0
        let above = 0
        for (let k = 0; k < count; k++) {
          const at = places[k]
          below += sums[at] + parts[k] * (sums[at + 1] - sums[at])
          above += sums[at + width] + parts[k] * (sums[at + width + 1] - sums[at + width])
        }
        const total = below + (slot - Math.floor(slot)) * (above - below)
        paths[map.first + column * kinds] = (total * pixel) / Math.abs(direction[1 - turned])
      }
    }
    return paths
  }

  return {
    materials: MATERIALS.map((name) => findMaterial(name, 1)),
    trace(pose) {
      const key = pose.source.join()
      const paths = remembered.get(key) ?? pathsAt(pose)
      if (remembered.size < MAX_REMEMBERED) remembered.set(key, paths)
      return new Float64Array(paths)
    },
  }
}
