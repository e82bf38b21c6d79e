import { range } from '../../base/numbers'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { voxelIndex, type Field } from '../../device/formula/inputs'
import { floor, select, total, type Value } from '../../device/formula/value'
import type { Grid } from '../../geometry/grid'
import { alongAxis } from './neighbours'

export const WAVELETS = ['haar', 'daubechies-4', 'daubechies-6'] as const

/** The number counts the filter's taps. */
export type WaveletName = (typeof WAVELETS)[number]

const LOW_PASS: Record<WaveletName, readonly number[]> = {
  haar: [Math.SQRT1_2, Math.SQRT1_2],
  'daubechies-4': [0.48296291314453416, 0.8365163037378079, 0.2241438680420134, -0.12940952255126037],
  'daubechies-6': [
    0.33267055295008263, 0.8068915093110925, 0.45987750211849154, -0.13501102001025458, -0.08544127388202666,
    0.03522629188570953,
  ],
}

/** Takes each pair (p, q) to (cos p + sin q, sin p - cos q), which is its own inverse. Pairs begin at `first`. */
interface Reflection {
  readonly cos: number
  readonly sin: number
  readonly first: number
}

/** The filter bank as a lattice: each reflection clears the two outer taps of what is left of the filter. */
function lattice(taps: readonly number[]): Reflection[] {
  if (taps.length === 2) return [{ cos: taps[0], sin: taps[1], first: 0 }]
  const length = Math.hypot(taps[0], taps[1]) * Math.sign(taps[1])
  const [cos, sin] = [-taps[1] / length, taps[0] / length]
  const reflected = taps.map((tap, at) => (at % 2 ? sin * taps[at - 1] - cos * tap : cos * tap + sin * taps[at + 1]))
  return [{ cos, sin, first: (taps.length / 2 - 1) % 2 }, ...lattice(reflected.slice(1, -1))]
}

/** One level along one axis. It acts on the voxels whose indices are multiples of `strides`. */
interface Pass {
  readonly axis: number
  readonly strides: readonly number[]
}

const fraction = (value: Value) => value.minus(floor(value))

/**
 * An orthonormal wavelet transform of a slice or a volume. Coefficients stay where their voxels were, so they have the
 * image's shape. A voxel that has no partner at the border passes unmixed, which keeps it orthonormal on any grid.
 */
export class Wavelet {
  private readonly reflections: Reflection[]
  private readonly passes: Pass[] = []

  constructor(
    private readonly device: Device,
    private readonly grid: Pick<Grid, 'size'>,
    name: WaveletName = 'haar',
    levels = 4,
  ) {
    this.reflections = lattice(LOW_PASS[name])
    let strides = [1, 1, 1]
    for (let level = 0; level < levels; level++) {
      const axes = range(3).filter((axis) => Math.ceil(grid.size[axis] / strides[axis]) >= LOW_PASS[name].length)
      this.passes.push(...axes.map((axis) => ({ axis, strides })))
      strides = strides.map((stride, axis) => (axes.includes(axis) ? 2 * stride : stride))
    }
  }

  /** The coefficients of an image, as a new array. */
  analyse(image: DeviceArray): DeviceArray {
    return this.run(image, this.passes, this.reflections)
  }

  /** The inverse, which is also the transpose. */
  synthesise(coefficients: DeviceArray): DeviceArray {
    return this.run(coefficients, [...this.passes].reverse(), [...this.reflections].reverse())
  }

  private run(input: DeviceArray, passes: readonly Pass[], reflections: readonly Reflection[]): DeviceArray {
    const { device } = this
    if (passes.length === 0) return device.copy(input)
    const result = device.zeros(input.shape)
    using spare = device.zeros(input.shape)
    let source = input
    passes.forEach((pass, done) => {
      const target = (passes.length - done) % 2 ? result : spare
      source = device.update(target, (x) => this.filtered(x.source, pass, reflections), { source })
    })
    return result
  }

  private filtered(source: Field, { axis, strides }: Pass, reflections: readonly Reflection[]): Value {
    const places = [voxelIndex.x, voxelIndex.y, voxelIndex.z].map((index, along) => index().times(1 / strides[along]))
    const count = Math.ceil(this.grid.size[axis] / strides[axis])
    const isOdd = fraction(places[axis].times(0.5)).above(0)

    // The values from `reach` places before this one to as many after. Each reflection uses up the outer two.
    let reach = reflections.length
    let line = range(2 * reach + 1).map((at) => source.neighbour(alongAxis(axis, (at - reach) * strides[axis])))
    for (const { cos, sin, first } of reflections) {
      const before = line
      reach--
      line = range(2 * reach + 1).map((at) => {
        const [previous, here, next] = before.slice(at, at + 3)
        const [steps, alone] = [at - reach, here.times(Math.sign(cos))]
        const leading = select(places[axis].below(count - 1 - steps), here.times(cos).plus(next.times(sin)), alone)
        const trailing = select(places[axis].above(-steps), previous.times(sin).minus(here.times(cos)), alone.negated())
        return (steps + first) % 2 === 0 ? select(isOdd, trailing, leading) : select(isOdd, leading, trailing)
      })
    }
    const offLattice = places.filter((_, along) => strides[along] > 1).map(fraction)
    return offLattice.length === 0 ? line[0] : select(total(offLattice).above(0), source, line[0])
  }
}
