import { InputError } from '../base/errors'
import { radians } from '../base/numbers'
import { ELECTRON_KEV, massAttenuation } from './attenuation'
import { linearCurve } from './curve'
import { ANODE_SHELLS, LOWEST_KEV } from './elements'
import { normalised, type Spectrum } from './spectrum'

// The model of Birch and Marshall (1979): electrons slow down in the anode by the Thomson-Whiddington law, and each
// photon is absorbed on its way out from the depth at which it was made. The stopping power and the form of the lines
// are those of Tucker, Barnes and Chakraborty (1991).

export const ANODES = ['W', 'Mo', 'Rh'] as const
export type Anode = (typeof ANODES)[number]

export const KVP_RANGE = [20, 300] as const
const ANODE_ANGLE_RANGE = [1, 60] as const
export const DEFAULT_ANODE_ANGLE = 12

/** Steps of the integrals over the electrons' energy and over depth. */
const STEPS = 48

/** keV² cm²/g by tube voltage. The row for 300 kV continues the published ones. */
const whiddington = linearCurve([
  [25, 0.39e6],
  [50, 0.54e6],
  [75, 0.625e6],
  [100, 0.7e6],
  [150, 0.84e6],
  [200, 1e6],
  [300, 1.3e6],
])

/** keV cm²/g, of tungsten. That of the other anodes differs by a factor, which leaves the spectrum's shape alone. */
const stoppingPower = (electron: number): number => 2024.1 + 10361 * Math.exp(-0.04695 * electron)

/** How the cross-section falls with the share of the electron's energy that the photon takes. */
const crossSection = (share: number): number =>
  0.503 + share * (-0.94597 + share * (0.1553 + share * (1.1632 - share * 0.6818)))

/** g/cm² of anode that every photon crosses, for a surface that is not smooth. Without it, measured beams are harder. */
const ROUGHNESS = 5e-4

const LINE_POWER = 1.648

/** Line photons on the scale of `bremsstrahlung`: one figure for each series, fitted to PTB's spectra (W K: to XCIST's). */
const LINE_STRENGTH: Record<Anode, { K: number; L?: number }> = {
  W: { K: 0.0027, L: 0.00057 },
  Mo: { K: 0.0074 },
  Rh: { K: 0.006 },
}

/** Electrons in each shell, relative to the K shell. */
const OCCUPANCY: Readonly<Record<string, number>> = { K: 1, L1: 1, L2: 1, L3: 2 }

function average(integrand: (share: number) => number): number {
  let total = 0
  // Steps crowd towards 0, the anode's surface, which is all that strongly absorbed photons escape from.
  for (let step = 0.5; step < STEPS; step++) total += ((2 * step) / STEPS) * integrand((step / STEPS) ** 2)
  return total / STEPS
}

/** Photons in a keV. `absorption` is the exponent of self-absorption for each keV² that the electron has lost. */
function bremsstrahlung(keV: number, kVp: number, absorption: number): number {
  const perElectronKeV = average((slowed) => {
    const electron = kVp - slowed * (kVp - keV)
    const made = (crossSection(keV / electron) * (1 + ELECTRON_KEV / electron)) / stoppingPower(electron)
    return made * Math.exp(-absorption * (kVp ** 2 - electron ** 2))
  })
  return (perElectronKeV * (kVp - keV)) / keV
}

/** The share of a line's photons that leave the anode. Fewer are made with depth, as a parabola. */
const lineEscape = (edge: number, kVp: number, absorption: number): number =>
  average((depth) => 1.5 * (1 - depth ** 2) * Math.exp(-absorption * depth * (kVp ** 2 - edge ** 2)))

function checkRange(what: string, value: number, [low, high]: readonly [number, number], unit: string): void {
  if (!(value >= low && value <= high)) {
    throw new InputError(`The tube model covers ${what} from ${low} to ${high} ${unit}, not ${value}.`)
  }
}

/** The photons that leave the anode, before any window or filter. They sum to 1. */
export function tubeSpectrum(kVp: number, anode: Anode = 'W', anodeAngle = DEFAULT_ANODE_ANGLE): Spectrum {
  checkRange('voltages', kVp, KVP_RANGE, 'kV')
  checkRange('anode angles', anodeAngle, ANODE_ANGLE_RANGE, 'degrees')
  if (!ANODES.includes(anode)) throw new InputError(`The anode is one of ${ANODES.join(', ')}, not "${anode}".`)
  const width = kVp <= 60 ? 0.25 : 0.5
  const bins = Math.round((kVp - LOWEST_KEV) / width - 1e-9)
  const energies = Float64Array.from({ length: bins }, (_, bin) => LOWEST_KEV + (bin + 0.5) * width)
  const alongExit = (keV: number) => massAttenuation(anode, keV) / Math.tan(radians(anodeAngle))
  const absorption = (keV: number) => alongExit(keV) / whiddington(kVp)
  const pastSurface = (keV: number) => Math.exp(-ROUGHNESS * alongExit(keV))
  const fluence = energies.map((keV) => width * bremsstrahlung(keV, kVp, absorption(keV)) * pastSurface(keV))

  for (const { name, edge, lines } of ANODE_SHELLS[anode]) {
    if (kVp <= edge) continue
    const strength = (name === 'K' ? LINE_STRENGTH[anode].K : LINE_STRENGTH[anode].L) ?? 0
    const made = strength * OCCUPANCY[name] * (kVp / edge - 1) ** LINE_POWER
    for (const [keV, share] of lines) {
      const bin = Math.min(Math.floor((keV - LOWEST_KEV) / width), bins - 1)
      fluence[bin] += made * share * lineEscape(edge, kVp, absorption(keV)) * pastSurface(keV)
    }
  }
  return { energies, fluence: normalised(fluence) }
}
