import type { Values } from '../../base/settings'
import { basisOf } from '../../costs/basis'
import type { Problem } from '../../data/problem'
import { beamsOf } from '../shared/spectrum-needs'
import { planMaps } from './derived-maps'
import { checkBeamsSeparate } from './separation'
import type { MATERIAL_SETTINGS } from './settings'

/** The beams, the materials and the maps to make of them, all checked before the long work. */
export function plannedSeparation(problem: Problem, settings: Values<typeof MATERIAL_SETTINGS>) {
  const beams = beamsOf(problem)
  const basis = basisOf(settings.materials)
  const plans = planMaps(basis, settings)
  checkBeamsSeparate(beams, basis, problem.warn)
  return { beams, basis, plans }
}
