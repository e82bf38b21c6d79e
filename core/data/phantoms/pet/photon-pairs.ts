import { range } from '../../../base/numbers'
import { FWHM_PER_SIGMA } from '../../../base/numerics/normal'
import { gaussian, type Random } from '../../../base/random'
import type { Scanner } from '../../../geometry/pet/scanner'
import { MM_PER_PS } from '../../../geometry/pet/time-of-flight'
import { ELECTRON_KEV, kleinNishina } from '../../../physics/attenuation'
import { valueAt, type Ellipsoid } from '../ellipsoid'

/** The first shape of each list holds the others. The patient lies head first and supine. */
export interface Patient {
  readonly activity: readonly Ellipsoid[]
  readonly attenuation: readonly Ellipsoid[]
  /** Nothing lies further than this from the scanner's middle, along its axis. */
  readonly halfLength: number
}

export interface Detector {
  readonly scanner: Scanner
  readonly energyWindow: readonly [number, number]
  readonly energyResolution: number
}

/** Ring and crystal of each end, and the exact time difference in ps. */
export type Pair = readonly [number, number, number, number, number]

/** In keV. No window accepts a photon of less. */
const LOST = 300

/** For each keV, relative to 511. */
const STOPPING = range(512).map((keV) => kleinNishina(Math.max(keV, LOST)) / kleinNishina(ELECTRON_KEV))

/** The largest value of shapes that are nested or apart, and whose peaks are at their centres. */
const ceilingOf = (shapes: readonly Ellipsoid[]) => Math.max(...shapes.map(({ centre }) => valueAt(shapes, ...centre)))

/** Follows one photon at a time by Woodcock's method, with Compton scatter only, to a detector that stops all. */
class Photon {
  ring = 0
  crystal = 0
  path = 0
  turns = 0
  private readonly densest: number

  constructor(
    private readonly patient: Patient,
    private readonly detector: Detector,
    private readonly random: Random,
  ) {
    this.densest = ceilingOf(patient.attenuation)
  }

  /** Drawn from Klein and Nishina's law by rejection. */
  private turnCosine(energy: number): number {
    for (;;) {
      const cosine = 2 * this.random() - 1
      const kept = 1 / (1 + energy * (1 - cosine))
      if (2 * this.random() < kept * kept * (kept + 1 / kept - 1 + cosine * cosine)) return cosine
    }
  }

  /** Whether it is counted, from (x, y, z) along (u, v, w). */
  follow(x: number, y: number, z: number, u: number, v: number, w: number): boolean {
    const { random, densest } = this
    const { attenuation, halfLength } = this.patient
    let energy = 1
    this.path = this.turns = 0
    for (;;) {
      const step = -Math.log(1 - random()) / (densest * STOPPING[Math.round(ELECTRON_KEV * energy)])
      const beyond = Math.abs(z + step * w) > halfLength
      const here = beyond ? 0 : valueAt(attenuation, x + step * u, y + step * v, z + step * w)
      if (here === 0) return this.lands(x, y, z, u, v, w, energy)
      x += step * u
      y += step * v
      z += step * w
      this.path += step
      if (random() * densest > here) continue
      const cosine = this.turnCosine(energy)
      energy /= 1 + energy * (1 - cosine)
      if (ELECTRON_KEV * energy < LOST) return false
      this.turns++
      const spin = 2 * Math.PI * random()
      const level = Math.sqrt(u * u + v * v) + 1e-12
      const side = (Math.sqrt(1 - cosine * cosine) * Math.cos(spin)) / level
      const up = (Math.sqrt(1 - cosine * cosine) * Math.sin(spin)) / level
      const turnedU = cosine * u + up * w * u - side * v
      v = cosine * v + up * w * v + side * u
      w = cosine * w - up * level * level
      u = turnedU
    }
  }

  private lands(x: number, y: number, z: number, u: number, v: number, w: number, energy: number): boolean {
    const { scanner, energyWindow, energyResolution } = this.detector
    const { radius, rings, ringSpacing, crystals, viewOffset } = scanner
    const level = u * u + v * v
    const outwards = x * u + y * v
    const flight = (Math.sqrt(outwards * outwards - level * (x * x + y * y - radius * radius)) - outwards) / level
    this.ring = Math.floor(rings / 2 - (z + flight * w) / ringSpacing)
    if (!(this.ring >= 0 && this.ring < rings)) return false
    const turn = Math.atan2(x + flight * u, -y - flight * v) / (2 * Math.PI) - viewOffset / 360
    this.crystal = Math.round((turn + 2) * crystals) % crystals
    this.path += flight
    const keV =
      ELECTRON_KEV * (energy + (energyResolution / FWHM_PER_SIGMA) * Math.sqrt(energy) * gaussian(this.random))
    return keV > energyWindow[0] && keV < energyWindow[1]
  }
}

/** Of the pairs that are counted from some decays: those that scattered, and the number that did not. */
export function trackPairs(patient: Patient, detector: Detector, decays: number, random: Random) {
  const { activity, halfLength } = patient
  const [{ centre, radii }, hottest] = [activity[0], ceilingOf(activity)]
  const [first, second] = [new Photon(patient, detector, random), new Photon(patient, detector, random)]
  const scattered: Pair[] = []
  let trues = 0
  for (let left = decays; left > 0;) {
    const x = centre[0] + radii[0] * (2 * random() - 1)
    const y = centre[1] + radii[1] * (2 * random() - 1)
    const z = halfLength * (2 * random() - 1)
    if (random() * hottest >= valueAt(activity, x, y, z)) continue
    left--
    const w = 2 * random() - 1
    const turn = 2 * Math.PI * random()
    const u = Math.sqrt(1 - w * w) * Math.cos(turn)
    const v = Math.sqrt(1 - w * w) * Math.sin(turn)
    if (!first.follow(x, y, z, u, v, w) || !second.follow(x, y, z, -u, -v, -w)) continue
    if (first.turns + second.turns === 0) trues++
    else
      scattered.push([
        first.ring,
        first.crystal,
        second.ring,
        second.crystal,
        (second.path - first.path) / 2 / MM_PER_PS,
      ])
  }
  return { scattered, trues }
}
