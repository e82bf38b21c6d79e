import { range } from '../../core/base/numbers'
import { gaussian, seededRandom } from '../../core/base/random'
import { WATER } from '../../core/data/pet/map-values'
import { poisson } from '../../core/data/phantoms/noise'
import { PATIENT_AXES, positionOf, voxelCount } from '../../core/geometry/grid'
import { binCount, crystalsOf, planeCount, ringPairs, segmentsOfSpan } from '../../core/geometry/pet/scanner'

// Photon tracking in a cylinder of water, with Compton scatter of any order. It shares no formula with the estimate.

export const OPEN_RINGS = {
  name: 'Open',
  rings: 10,
  crystals: 96,
  radius: 220,
  ringSpacing: 16,
  viewOffset: 7,
  views: 48,
  bins: 49,
  segments: segmentsOfSpan(10, 1, 9),
}

export const ENERGIES = { energyWindow: [425, 650], energyResolution: 0.12 }

/** In the scanner's frame, in mm. The rod is water with no activity. */
export const TANK = { x: 15, y: -10, radius: 95, ends: [-70, 70], rod: { x: -25, y: 5, radius: 32 } }

/** Thomson's cross-section is 1. A fit that is good to 1% from 300 to 511 keV. */
const crossSection = (energy) => 0.431 * energy ** -0.39

function turned(random, [x, y, z], cosine) {
  const [level, spin, sine] = [Math.hypot(x, y), 2 * Math.PI * random(), Math.sqrt(1 - cosine ** 2)]
  const [side, up] = [(sine * Math.cos(spin)) / level, (sine * Math.sin(spin)) / level]
  return [cosine * x + up * z * x - side * y, cosine * y + up * z * y + side * x, cosine * z - up * level ** 2]
}

function deflection(random, energy) {
  for (;;) {
    const cosine = 2 * random() - 1
    const kept = 1 / (1 + energy * (1 - cosine))
    if (2 * random() < kept * kept * (kept + 1 / kept - 1 + cosine * cosine)) return cosine
  }
}

/** Where a photon is counted, if it is. */
function track(random, scanner, tank, x, y, z, direction) {
  let [energy, path] = [1, 0]
  for (;;) {
    const free = -Math.log(1 - random()) / (WATER * (energy < 1 ? crossSection(energy) / crossSection(1) : 1))
    const toX = x + free * direction[0]
    const toY = y + free * direction[1]
    const toZ = z + free * direction[2]
    if ((toX - tank.x) ** 2 + (toY - tank.y) ** 2 > tank.radius ** 2 || toZ < tank.ends[0] || toZ > tank.ends[1]) break
    const cosine = deflection(random, energy)
    energy /= 1 + energy * (1 - cosine)
    if (energy < 0.68) return undefined
    x = toX
    y = toY
    z = toZ
    path += free
    direction = turned(random, direction, cosine)
  }
  const [dx, dy, dz] = direction
  const level = dx * dx + dy * dy
  const along = x * dx + y * dy
  const flight = (Math.sqrt(along ** 2 - level * (x * x + y * y - scanner.radius ** 2)) - along) / level
  const ring = Math.floor((z + flight * dz) / scanner.ringSpacing + scanner.rings / 2)
  if (!(ring >= 0 && ring < scanner.rings)) return undefined
  const keV = 511 * (energy + (ENERGIES.energyResolution / 2.355) * Math.sqrt(energy) * gaussian(random))
  if (keV < ENERGIES.energyWindow[0] || keV > ENERGIES.energyWindow[1]) return undefined
  const turns = Math.atan2(x + flight * dx, -y - flight * dy) / (2 * Math.PI) - scanner.viewOffset / 360
  const crystal = Math.round((turns + 2) * scanner.crystals) % scanner.crystals
  return { ring, crystal, path: path + flight, scattered: energy < 1 }
}

function attenuationOf({ x, y, radius, ends }) {
  const grid = { size: [60, 60, 100], voxel: [5, 5, 5], centre: [0, 0, 0] }
  const values = Float32Array.from({ length: voxelCount(grid) }, (_, at) => {
    const point = positionOf({ grid, axes: PATIENT_AXES }, [at % 60, Math.floor(at / 60) % 60, Math.floor(at / 3600)])
    const inside = 0.5 + (radius - Math.hypot(point[0] - x, point[1] - y)) / 5
    return -point[2] > ends[0] && -point[2] < ends[1] ? WATER * Math.min(Math.max(inside, 0), 1) : 0
  })
  return { kind: 'map', volume: { grid, axes: PATIENT_AXES, values } }
}

/**
 * The trues and the scatter of an activity of 1, on a scanner of span 1. `places` has each scattered event's bin, and
 * how far towards its first end it seems to lie. `decaysIn` are the ends of the activity.
 */
export function tracked({ scanner = OPEN_RINGS, tank = TANK, decaysIn = tank.ends, decays = 3e6 } = {}) {
  const random = seededRandom(3)
  const { rings, crystals, views, bins, radius, ringSpacing } = scanner
  const [planes, pairs] = [planeCount(scanner), ringPairs(scanner).flat()]
  const ends = range(views * bins).map((line) => crystalsOf(scanner, Math.floor(line / bins), line % bins))
  const lineOf = new Map(ends.map(([first, second], line) => [first * crystals + second, line]))
  const planeOf = new Map(pairs.map(([first, second], plane) => [first * rings + second, plane]))
  const binOf = (a, b) => lineOf.get(a.crystal * crystals + b.crystal) * planes + planeOf.get(a.ring * rings + b.ring)

  const [trues, scatter] = range(2).map(() => new Float32Array(binCount(scanner)))
  const places = []
  for (let decay = 0; decay < decays; decay++) {
    const out = tank.radius * Math.sqrt(random())
    const turn = 2 * Math.PI * random()
    const x = tank.x + out * Math.cos(turn)
    const y = tank.y + out * Math.sin(turn)
    if ((x - tank.rod.x) ** 2 + (y - tank.rod.y) ** 2 < tank.rod.radius ** 2) continue
    const z = decaysIn[0] + (decaysIn[1] - decaysIn[0]) * random()
    const rise = 2 * random() - 1
    const spin = 2 * Math.PI * random()
    const dx = Math.sqrt(1 - rise * rise) * Math.cos(spin)
    const dy = Math.sqrt(1 - rise * rise) * Math.sin(spin)
    const one = track(random, scanner, tank, x, y, z, [dx, dy, rise])
    const two = one && track(random, scanner, tank, x, y, z, [-dx, -dy, -rise])
    if (!two) continue
    const [first, second] = binOf(one, two) >= 0 ? [one, two] : [two, one]
    const [bin, scattered] = [binOf(first, second), one.scattered || two.scattered]
    if (!(bin >= 0)) continue
    ;(scattered ? scatter : trues)[bin]++
    if (scattered) places.push([bin, (second.path - first.path) / 2])
  }

  // Crystals of area A, D apart and each tilted by one angle, see A² cos² / (2π D²) of a line's decays.
  const density = decays / (Math.PI * tank.radius ** 2 * (decaysIn[1] - decaysIn[0]))
  const area = (ringSpacing * 2 * Math.PI * radius) / crystals
  const efficiency = trues.map((_, at) => {
    const [[a, b], [i, j]] = [ends[Math.floor(at / planes)], pairs[at % planes]]
    const across = 2 * radius ** 2 * (1 - Math.cos((2 * Math.PI * (a - b)) / crystals))
    return (density * (area * across) ** 2) / (8 * Math.PI * (radius * (across + ((i - j) * ringSpacing) ** 2)) ** 2)
  })
  const attenuation = attenuationOf(tank)

  /** A scan of the sum of `parts`, and of randoms at a mean of `randoms` in each bin. */
  function scanOf(parts = [trues, scatter], { randoms = 0.2, ...changes } = {}) {
    const noise = seededRandom(4)
    const prompts = trues.map((_, at) => parts.reduce((total, part) => total + part[at], poisson(noise, randoms)))
    return {
      name: 'Tank',
      scanner,
      acquisition: ENERGIES,
      prompts: { name: 'Tank', scanner, acquisition: ENERGIES, warnings: [], read: () => prompts.slice() },
      efficiency: () => efficiency.slice(),
      background: [{ label: 'randoms', read: () => trues.map(() => randoms) }],
      attenuation,
      isocentre: [0, 0, 0],
      origin: { attributes: {}, simulated: true },
      warnings: [],
      ...changes,
    }
  }
  return { trues, scatter, places, efficiency, scanOf }
}
