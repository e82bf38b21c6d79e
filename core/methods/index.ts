import { blindPoly } from './ct/blind-poly/blind-poly'
import { cgls } from './ct/cgls'
import { fbp } from './ct/fbp'
import { gpsrMethod } from './ct/few-views/gpsr'
import { pnpgMethod } from './ct/few-views/pnpg'
import { mpg, shiftedPoissonMethod } from './ct/mpg'
import { nmar } from './ct/nmar'
import { oscTvMethod } from './ct/osc-tv'
import { oscTvPoly } from './ct/osc-tv-poly'
import { pwlsPoly } from './ct/pwls-poly'
import { pwls } from './ct/pwls/pwls'
import { robustNewtonMethod } from './ct/robust-newton/robust-newton'
import { secondPassMethod } from './ct/second-pass'
import { sirt } from './ct/sirt'
import { tomoPoly } from './ct/tomo-poly/tomo-poly'
import { transmissionDescent } from './ct/transmission-descent'
import { adaptiveFilter } from './denoise/adaptive-filter'
import { withDenoising } from './denoise/after-method'
import { learnedPrior } from './denoise/learned-prior'
import { withEngineSettings } from './shared/engine-settings'
import { methodNamed, type Method } from './shared/method'
import { dualEnergy } from './spectral/dual-energy'
import { multiMaterial } from './spectral/multi-material'
import { spectralLinearized } from './spectral/spectral-linearized'

const DEFINED: readonly Method[] = [
  fbp,
  secondPassMethod,
  adaptiveFilter,
  nmar,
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

export const findMethod = (name: string): Method => methodNamed(METHODS, name)
