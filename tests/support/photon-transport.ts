import { range } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import type { Geometry } from '../../core/geometry/geometry'
import { add, cross, dot, scale, subtract, unit, type Vec3 } from '../../core/geometry/vector'
import { attenuation } from '../../core/physics/attenuation'

// A water molecule's squared form factor and incoherent scattering function, as free atoms, from xraylib 4.0. They are
// listed at sin(θ/2) / λ = 0, 0.1, ... per ångström.
const FORM = [66, 53.79, 32.04, 16.82, 9.05, 5.46, 3.78, 2.94, 2.46, 2.14, 1.89, 1.68, 1.49, 1.31, 1.14, 0.99, 0]
const INCOHERENT = [0, 1.66, 4.34, 6.17, 7.22, 7.82, 8.17, 8.41, 8.6, 8.75, 8.9, 9.04, 9.16, 9.27, 9.37, 9.46, 10]
/** Molecules in 1 mm³, times half the square of the electron's radius. */
const THOMSON = (3.343e19 * 2.818e-12 ** 2) / 2
const ANGLES = 180

/** The coherent and the Klein-Nishina scatter at one angle: the chance per mm and steradian, and the energy left. */
function scatterings(keV: number, cos: number) {
  const place = Math.min((10 * keV * Math.sqrt(Math.max(1 - cos, 0) / 2)) / 12.398, FORM.length - 1)
  const at = (table: number[]) => table[Math.floor(place)] * (1 - (place % 1)) + table[Math.ceil(place)] * (place % 1)
  const kept = 1 / (1 + (keV / 511) * (1 - cos))
  return [
    { cos, keV, chance: THOMSON * (1 + cos ** 2) * at(FORM) },
    { cos, keV: keV * kept, chance: THOMSON * kept ** 2 * (kept + 1 / kept - 1 + cos ** 2) * at(INCOHERENT) },
  ]
}

/** Water at each whole keV: its attenuation, and its scatterings with their running chance per mm. */
function waterUpTo(maxKeV: number) {
  return range(maxKeV + 1).map((keV) => {
    let total = 0
    const events = range(ANGLES).flatMap((step) => {
      const angle = (Math.PI * (step + 0.5)) / ANGLES
      const solidAngle = (2 * Math.PI ** 2 * Math.sin(angle)) / ANGLES
      return scatterings(keV, Math.cos(angle)).map((event) => ({ event, upTo: (total += event.chance * solidAngle) }))
    })
    return { mu: attenuation('water', Math.max(keV, 1)), events, total }
  })
}

/**
 * Monte Carlo scatter of all orders from an endless elliptic cylinder of water on the axis, in a beam along y that just
 * fills a flat, energy-integrating detector. Gives it at some points (x, z) of that, as a share of the open beam.
 */
export function cylinderScatter(
  { sourceToAxis, sourceToDetector, columns, rows, pixelSize }: Geometry,
  [a, b]: readonly number[],
  beamKeV: number,
  points: readonly (readonly number[])[],
  { photons = 3e4, seed = 1 } = {},
) {
  const random = seededRandom(seed)
  const water = waterUpTo(beamKeV)
  const source: Vec3 = [0, -sourceToAxis, 0]
  const [width, height, gap] = [columns * pixelSize[0], rows * pixelSize[1], sourceToDetector - sourceToAxis]
  const targets = points.map(([x, z]): Vec3 => [x, gap, z])
  /** How far along a line it enters and leaves the water, or NaN. */
  function crossings([x, y]: Vec3, [u, v]: Vec3) {
    const [square, middle] = [(u / a) ** 2 + (v / b) ** 2, (x * u) / a ** 2 + (y * v) / b ** 2]
    const root = Math.sqrt(middle ** 2 - square * ((x / a) ** 2 + (y / b) ** 2 - 1))
    return [(-middle - root) / square, (-middle + root) / square]
  }

  const signals = points.map(() => 0)
  for (let photon = 0; photon < photons; photon++) {
    let direction = unit([width * (random() - 0.5), sourceToDetector, height * (random() - 0.5)])
    let place = add(source, scale(direction, crossings(source, direction)[0]))
    let weight = direction[1] ** 3
    for (let keV = beamKeV; keV > 15;) {
      const { mu, events, total } = water[Math.round(keV)]
      const flight = -Math.log(1 - random()) / mu
      if (!(flight < crossings(place, direction)[1])) break
      place = add(place, scale(direction, flight))
      // Every collision is scored at every point, which needs far fewer photons than waiting for hits.
      targets.forEach((target, k) => {
        const offset = subtract(target, place)
        const towards = unit(offset)
        const depth = crossings(place, towards)[1]
        for (const { chance, keV: left } of scatterings(keV, dot(direction, towards))) {
          const arriving = ((weight * chance) / mu) * Math.exp(-water[Math.round(left)].mu * depth)
          signals[k] += (arriving * (left / beamKeV) * towards[1]) / dot(offset, offset)
        }
      })
      const drawn = random() * total
      const { event } = events.find(({ upTo }) => upTo >= drawn)!
      const first = unit(cross(direction, [0, 0, 1]))
      const turn = 2 * Math.PI * random()
      const side = add(scale(first, Math.cos(turn)), scale(cross(direction, first), Math.sin(turn)))
      direction = add(scale(direction, event.cos), scale(side, Math.sqrt(1 - event.cos ** 2)))
      keV = event.keV
      weight *= total / mu
    }
  }
  return signals.map((signal, k) => (signal * width * height) / photons / unit(subtract(targets[k], source))[1] ** 3)
}
