import { blockOfNine } from '../../../costs/operators/neighbours'
import { DeviceArray, together } from '../../../device/array'
import { Device } from '../../../device/device'
import { Field, voxelIndex } from '../../../device/formula/inputs'
import { clamp, Value, total, floor, min, ratioOrZero, select } from '../../../device/formula/value'
import { BANDS, DIRECTION_OF, LEVELS, TAPS } from './framelets'
import { BLOCK, type LocalNoise } from './local-noise'

/** For each level, the multiple of the noise's variance up to which a band's local power is taken for noise. */
const THRESHOLDS = [3.5, 3, 2]

const OFFSETS = [-1, 0, 1]

const filtered = (taps: readonly number[], values: readonly Value[]): Value =>
  total(values.flatMap((value, k) => (taps[k] === 0 ? [] : value.times(taps[k]))))

/** The smooth part and the eight bands, for taps `step` pixels apart. */
function analysed(image: Field, step: number): Value[] {
  const rows = OFFSETS.map((dy) => OFFSETS.map((dx) => image.neighbour([dx * step, dy * step, 0])))
  const alongX = TAPS.map((taps) => rows.map((row) => filtered(taps, row)))
  return [[0, 0], ...BANDS].map(([i, j]) => filtered(TAPS[j], alongX[i]))
}

/** The transpose of `analysed`. */
function synthesised(smooth: Field | undefined, bands: readonly Field[], step: number): Value {
  const part = (band: Field, [i, j]: readonly number[]) =>
    OFFSETS.flatMap((dy) =>
      OFFSETS.flatMap((dx) => {
        const tap = TAPS[i][1 - dx] * TAPS[j][1 - dy]
        return tap === 0 ? [] : band.neighbour([dx * step, dy * step, 0]).times(tap)
      }),
    )
  return total([...(smooth ? part(smooth, [0, 0]) : []), ...bands.flatMap((band, k) => part(band, BANDS[k]))])
}

/** The blocks' variances at every pixel, with no step between blocks. */
function varianceMaps(device: Device, image: DeviceArray, { blocks: [nx, ny], maps }: LocalNoise) {
  using table = device.table(maps.flatMap((map) => [...map]))
  const place = (index: Value, count: number) => clamp(index.plus(0.5).over(BLOCK).minus(0.5), 0, count - 1)
  const targets = together(maps.map(() => device.zeros(image.shape)))
  device.updateMany(
    targets,
    (x) => {
      const [column, row] = [place(voxelIndex.x(), nx), place(voxelIndex.y(), ny)]
      const above = floor(row)
      return maps.map((_, direction) => {
        const inRow = (at: Value) =>
          x.table.interpolate(
            at
              .plus(direction * ny)
              .times(nx)
              .plus(column),
          )
        const upper = inRow(above)
        return upper.plus(
          inRow(min(above.plus(1), ny - 1))
            .minus(upper)
            .times(row.minus(above)),
        )
      })
    },
    { table },
  )
  return targets
}

/**
 * Takes noise out of a slice, in place. With W the tight frame, c = W x its coefficients, v their noise variance and p
 * their mean square over 3 × 3 pixels:
 *
 *     x ← x − Wᵀ (r c),   r = min((k v / p)², 1 − grain)
 *
 * This is the neighbourhood shrinkage of Cai and Silverman (2001), with a variance that follows the place and the
 * direction. An edge has p far above v and stays. Even tissue keeps the share `grain` of every band, and so its texture.
 */
export function shrinkNoise(device: Device, image: DeviceArray, noise: LocalNoise, grain: number): void {
  using variances = varianceMaps(device, image, noise)

  function noiseIn(source: DeviceArray, level: number): DeviceArray {
    const step = 2 ** level
    const [first, ...rest] = device.mapMany((x) => analysed(x.source, step), { source })
    using smooth = first
    using coarser = level + 1 < LEVELS ? noiseIn(smooth, level + 1) : undefined
    using bands = together(rest)
    using removed = together(
      bands.map((band, k) =>
        device.map(
          (x) => {
            const power = total(blockOfNine(x.band).map((value) => value.squared()))
            return x.band.times(min(ratioOrZero(x.variance.times(x.limit), power).squared(), x.most))
          },
          {
            band,
            variance: variances[DIRECTION_OF[k]],
            limit: 9 * THRESHOLDS[level] * noise.shares[level][k],
            most: 1 - grain,
          },
        ),
      ),
    )
    return device.map((x) => synthesised(x.coarser, x.removed, step), { coarser, removed })
  }
  using removed = noiseIn(image, 0)
  // What is exactly 0 lies outside the field of view.
  device.update(image, (x) => select(x.image, x.image.minus(x.removed), 0), { image, removed })
}
