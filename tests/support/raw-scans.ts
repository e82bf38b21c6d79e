import { mean, radians } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import { chord, type Ellipsoid } from '../../core/data/phantoms/ellipsoid'
import { poisson } from '../../core/data/phantoms/noise'
import { assembleScan } from '../../core/formats/scans/assemble'
import type { Geometry } from '../../core/geometry/geometry'
import { add, scale, subtract, unit, type Vec3 } from '../../core/geometry/vector'
import { meanNear, WATER } from './scans'

/** A body with three balls of unlike contrast, so that no mirror image or half turn of it matches. */
export const BODY: Ellipsoid[] = [
  { centre: [3, -2, 0], radii: [76, 64, 55], value: WATER },
  { centre: [36, 14, 18], radii: [14, 14, 14], value: WATER },
  { centre: [-14, -34, -12], radii: [14, 14, 14], value: -0.5 * WATER },
  { centre: [-30, 22, 2], radii: [14, 14, 14], value: 0.4 * WATER },
]

/** The worst error, as a share of water, in the middle of the first shape and in each of the others. */
export function worstError(image, [, ...inserts]: Ellipsoid[]) {
  const errors = inserts.map(({ centre, value }) => meanNear(image, centre, 7) - WATER - value)
  return Math.max(...[...errors, meanNear(image, [0, 0, 0], 10) - WATER].map(Math.abs)) / WATER
}

/** The root mean square difference of two images, as a share of water. */
export const difference = (a, b) => Math.sqrt(mean(a.values.map((value, at) => (value - b.values[at]) ** 2))) / WATER

/** One exact view, built from the words of the docs and none of the product's geometry. */
export function exactView(shapes: Ellipsoid[], geometry: Geometry, angle: number, view: number): Float32Array {
  const { rows, columns, centre, pixelSize, sourceToAxis, sourceToDetector: reach, type } = geometry
  const [turn, tilt, roll] = [angle, geometry.tilt ?? 0, geometry.roll ?? 0].map(radians)
  const { source = [0, 0, 0], detector = [0, 0, 0], table = 0 } = geometry.shifts?.[view] ?? {}
  const z = geometry.startZ + view * geometry.feedPerView + table
  const turned = ([side, ahead, up]: Vec3, by = turn): Vec3 => [
    side * Math.cos(by) - ahead * Math.sin(by),
    side * Math.sin(by) + ahead * Math.cos(by),
    z + up,
  ]
  const focus = turned(add([0, -sourceToAxis, 0], source))
  return Float32Array.from({ length: rows * columns }, (_, at) => {
    const [u, v] = [((at % columns) - centre[0]) * pixelSize[0], (centre[1] - Math.floor(at / columns)) * pixelSize[1]]
    const [side, up] = [u * Math.cos(roll) - v * Math.sin(roll), u * Math.sin(roll) + v * Math.cos(roll)]
    const local: Vec3 =
      geometry.detector === 'arc'
        ? [reach * Math.sin(u / reach), reach * (Math.cos(u / reach) - 1), v]
        : [side, -up * Math.sin(tilt), up * Math.cos(tilt)]
    const pixel = turned(add(add(local, detector), [0, reach - sourceToAxis, 0]), type === 'tomosynthesis' ? 0 : turn)
    const level = type === 'fan' ? z + ((pixel[2] - z) * sourceToAxis) / reach : undefined
    const origin: Vec3 =
      type === 'parallel'
        ? add(pixel, scale([-Math.sin(turn), Math.cos(turn), 0], -1))
        : [focus[0], focus[1], level ?? focus[2]]
    const ray = { origin, direction: unit(subtract([pixel[0], pixel[1], level ?? pixel[2]], origin)) }
    let integral = 0
    for (const shape of shapes) integral += shape.value * chord(shape, ray)
    return integral
  })
}

export const FLAT = 1e5

interface Faults {
  /** Changes a view's mean counts, before the noise. */
  before?(counts: Float32Array, view: number): unknown
  /** Changes them after it. */
  after?(counts: Float32Array, view: number): unknown
  /** What the file says, where that is not the truth. */
  stated?: object
  noise?: boolean
  channel?: object
}

/** A scan as a reader hands it over. `reads` lists the pixels that each read asked for. */
export async function rawScan(shapes: Ellipsoid[], geometry: Geometry, angles: number[], faults: Faults = {}) {
  const { rows, columns } = geometry
  const random = seededRandom(7)
  const views = angles.map((angle, view) => {
    const expected = exactView(shapes, geometry, angle, view).map((integral) => FLAT * Math.exp(-integral))
    faults.before?.(expected, view)
    const counts = faults.noise ? expected.map((count) => poisson(random, count)) : expected
    faults.after?.(counts, view)
    return counts
  })
  const reads: number[] = []
  async function view(index: number, [first, count] = [0, rows]) {
    reads.push(count * columns)
    return views[index].slice(first * columns, (first + count) * columns)
  }
  const channel = {
    name: 'views',
    rows,
    columns,
    kind: 'counts' as const,
    angles,
    electronicNoise: 0,
    flat: FLAT,
    view,
    ...faults.channel,
  }
  const scan = await assembleScan(
    { name: 'scan', geometry: { ...geometry, ...faults.stated }, channels: [channel] },
    () => {},
  )
  return Object.assign(scan, { reads })
}
