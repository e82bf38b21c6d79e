import { InputError } from '../../base/errors'
import { range, sum } from '../../base/numbers'
import { gaussian, seededRandom, type Random } from '../../base/random'
import { posesOf, type Geometry } from '../../geometry/geometry'
import { attenuations } from '../../physics/attenuation'
import type { Beam } from '../../physics/beam'
import { countsPhotons } from '../../physics/beam-spectrum'
import { detectedSpectrum, weightsAt } from '../../physics/detected-spectrum'
import type { Channel, Scan } from '../scan/scan'
import { compoundPoisson, poisson } from './noise'
import { blurredTracerOf, tracerOf, type Shape, type Tracer } from './phantom'

export interface SimulatedChannel {
  readonly beam: Beam
  /** Degrees, where they differ from the scan's. */
  readonly angles?: readonly number[]
  /** Photons detected by a pixel in air, behind the thinnest part of a bowtie; also its count. Default 1e6. */
  readonly photons?: number
  /** A standard deviation, in counts. */
  readonly electronicNoise?: number
}

export interface Simulation {
  readonly name?: string
  readonly shapes: readonly Shape[]
  /** In place of the shapes, for an object that is not made of ellipsoids. */
  readonly tracer?: (geometry: Geometry) => Tracer
  readonly geometry: Geometry
  /** Degrees, one for each view. */
  readonly angles: readonly number[]
  readonly channels: readonly SimulatedChannel[]
  /** With false, counts are their expected values. */
  readonly noise?: boolean
  readonly seed?: number
  /** With true, a pixel averages over its area. Otherwise it sees the ray to its centre. */
  readonly blurred?: boolean
}

const DEFAULT_PHOTONS = 1e6
export const MAX_VIEWS = 100_000

export const evenAngles = (views: number, arc = 360, start = 0): number[] =>
  range(views).map((view) => start + (view * arc) / views)

/** The same evenly stepped path in more or fewer views. A tomosynthesis sweep keeps both of its ends. */
export function withViews(simulation: Simulation, views: number): Simulation {
  const { angles, geometry } = simulation
  const ends = geometry.type === 'tomosynthesis' && views > 1 ? 1 : 0
  const stretch = (angles.length - ends) / (views - ends)
  const step = angles.length > 1 ? angles[1] - angles[0] : 360
  return {
    ...simulation,
    angles: evenAngles(views, step * stretch * views, angles[0]),
    geometry: { ...geometry, feedPerView: geometry.feedPerView * stretch },
  }
}

function simulateChannel(simulation: Simulation, tracer: Tracer, index: number): Channel {
  const { geometry, noise = true, seed = 1 } = simulation
  const {
    beam,
    angles = simulation.angles,
    photons = DEFAULT_PHOTONS,
    electronicNoise = 0,
  } = simulation.channels[index]
  if (!(photons > 0 && photons <= 1e15))
    throw new InputError(`Photons must lie above 0 and up to 1e15, not ${photons}.`)
  if (!(electronicNoise >= 0)) throw new InputError(`Electronic noise cannot be ${electronicNoise}: it is 0 or more.`)
  const { rows, columns } = geometry
  const { materials } = tracer
  const spectrum = detectedSpectrum(beam, geometry, { materials })
  const { energies } = spectrum
  const mu = materials.map((material) => attenuations(material, energies))
  const poses = posesOf(geometry, angles)
  const open = range(columns).map((column) => photons * spectrum.openSignal[spectrum.columns === 1 ? 0 : column])
  const openSignals = open.map((count, column) => weightsAt(spectrum, column).map((weight) => weight * count))
  const openBeam = new Float32Array(rows * columns).map((_, pixel) => open[pixel % columns])
  // An integrating detector counts a photon of the open beam's mean energy as 1.
  const perKeV = sum(weightsAt(spectrum, open.indexOf(Math.max(...open))).map((weight, k) => weight / energies[k]))
  const gains = countsPhotons(beam) ? undefined : energies.map((keV) => keV * perKeV)

  function measure(signals: Float64Array, random: Random): number {
    if (!noise) return sum(signals)
    const count = gains ? compoundPoisson(random, signals, gains) : poisson(random, sum(signals))
    return electronicNoise > 0 ? count + electronicNoise * gaussian(random) : count
  }

  function countsOf(view: number): Float32Array {
    const paths = tracer.trace(poses[view])
    const random = seededRandom(seededRandom(seededRandom(seed)() * 2 ** 32 + index)() * 2 ** 32 + view)
    const counts = new Float32Array(rows * columns)
    const signals = new Float64Array(energies.length)
    for (let pixel = 0; pixel < counts.length; pixel++) {
      const inAir = openSignals[pixel % columns]
      for (let k = 0; k < signals.length; k++) {
        let exponent = 0
        for (let m = 0; m < mu.length; m++) exponent += paths[pixel * mu.length + m] * mu[m][k]
        signals[k] = exponent === 0 ? inAir[k] : inAir[k] * Math.exp(-exponent)
      }
      counts[pixel] = measure(signals, random)
    }
    return counts
  }

  // A noisy pixel that counted nothing is read as half a photon.
  const fewest = noise ? 0.5 : 1e-30
  return {
    angles,
    beam,
    openBeam,
    electronicNoise,
    counts: async (view) => countsOf(view),
    async lineIntegrals(view) {
      const values = countsOf(view)
      for (let i = 0; i < values.length; i++) values[i] = Math.log(openBeam[i] / Math.max(values[i], fewest))
      return values
    },
  }
}

/** A polychromatic scan without scatter or blur. Views are made when read, and a view reads the same each time. */
export function simulateScan(simulation: Simulation): Scan {
  const { name = 'Simulated phantom', shapes, geometry, channels } = simulation
  const tracer = simulation.tracer?.(geometry) ?? (simulation.blurred ? blurredTracerOf : tracerOf)(shapes, geometry)
  return {
    name,
    geometry,
    channels: channels.map((_, index) => simulateChannel(simulation, tracer, index)),
    origin: { simulated: true, attributes: { PatientName: 'Simulated^Phantom', StudyDescription: name } },
    warnings: () => [],
    close() {},
  }
}
