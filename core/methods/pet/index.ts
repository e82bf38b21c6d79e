import { methodNamed } from '../shared/method'
import { admmEm } from './admm-em'
import { attenuationMap } from './attenuation'
import { bsrem } from './bsrem'
import { withPetSettings } from './engine-settings'
import { interiorPoint } from './interior-point'
import type { EmissionMethod } from './method'
import { osem } from './osem'
import { pnpg } from './pnpg'
import { projectionNonneg } from './projection-nonneg'
import { robustEmission } from './robust-newton'
import { spiral } from './spiral'

const DEFINED: readonly EmissionMethod[] = [
  osem,
  bsrem,
  projectionNonneg,
  admmEm,
  interiorPoint,
  spiral,
  pnpg,
  robustEmission,
]

/** In the order that they are offered, each with all of the settings that it takes. */
export const PET_METHODS: readonly (EmissionMethod | typeof attenuationMap)[] = [
  ...DEFINED.map(withPetSettings),
  attenuationMap,
]

export const findPetMethod = (name: string): EmissionMethod | typeof attenuationMap =>
  methodNamed(PET_METHODS, name, ' for PET')
