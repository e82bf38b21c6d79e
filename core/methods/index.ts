import { withDenoising } from '../denoise/after-method'
import { UsageError } from '../errors'
import { sameName } from '../names'
import { blindPoly } from './blind-poly'
import { cgls } from './cgls'
import { dualEnergy } from './dual-energy'
import { withEngineSettings } from './engine-settings'
import { fbp } from './fbp'
import { gpsrMethod } from './gpsr'
import { learnedPrior } from './learned-prior'
import type { Method } from './method'
import { mpg, shiftedPoissonMethod } from './mpg'
import { multiMaterial } from './multi-material'
import { oscTvMethod } from './osc-tv'
import { oscTvPoly } from './osc-tv-poly'
import { pnpgMethod } from './pnpg'
import { pwls } from './pwls'
import { pwlsPoly } from './pwls-poly'
import { robustNewtonMethod } from './robust-newton'
import { sirt } from './sirt'
import { spectralLinearized } from './spectral-linearized'
import { tomoPoly } from './tomo-poly'
import { transmissionDescent } from './transmission-descent'

const DEFINED: readonly Method[] = [
  fbp,
  pwls,
  pnpgMethod,
  shiftedPoissonMethod,
  mpg,
  transmissionDescent,
  oscTvPoly,
  pwlsPoly,
  blindPoly,
  dualEnergy,
  multiMaterial,
  spectralLinearized,
  tomoPoly,
  oscTvMethod,
  gpsrMethod,
  learnedPrior,
  robustNewtonMethod,
  sirt,
  cgls,
]

/** In the order that they are offered, each with all of the settings that it takes. */
export const METHODS: readonly Method[] = DEFINED.map(withDenoising).map(withEngineSettings)

export function findMethod(name: string): Method {
  const method = METHODS.find((candidate) => sameName(candidate.name, name))
  if (method) return method
  throw new UsageError(
    `There is no method "${name}". The methods are ${METHODS.map((known) => known.name).join(', ')}.`,
  )
}
