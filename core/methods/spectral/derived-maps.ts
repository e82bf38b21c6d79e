import { UsageError } from '../../base/errors'
import { nameKey } from '../../base/names'
import { rounded } from '../../base/numbers'
import { amountIn, componentOf, contrastParts, isContrast, REFERENCE_KEV, type Basis } from '../../costs/basis'
import { combined } from '../../costs/operators/algebra'
import type { DeviceMap } from '../../data/problem'
import { VIEW_ENERGIES, type EnergyWeights } from '../../data/result/energies'
import type { Quantity } from '../../data/result/result'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import { exp, log, max, select } from '../../device/formula/value'
import { attenuation, EFFECTIVE_Z_POWER, effectiveZ, electronDensity } from '../../physics/attenuation'
import { EXTRAS, type MapChoice } from './settings'

/** A map that is Σ weights · basis images, or else the effective Z from that sum and the electron density. */
export interface MapPlan {
  readonly name: string
  readonly quantity: Quantity
  readonly weights: readonly number[]
  readonly electrons?: readonly number[]
  readonly energyWeights?: EnergyWeights
}

/** Below this electron density, relative to water, effective Z would be a ratio of noise to noise. Lung has 0.26. */
const THINNEST = 0.15

function extrasIn(names: readonly string[]): Set<string> {
  const wanted = names.filter((name) => nameKey(name) !== 'none')
  return new Set(
    wanted.map((name) => {
      const extra = EXTRAS.find((known) => nameKey(known) === nameKey(name))
      if (!extra) throw new UsageError(`The setting maps takes ${EXTRAS.join(', ')} or none, not "${name}".`)
      return extra
    }),
  )
}

function amountPlans(basis: Basis, amounts: MapChoice['amounts']): MapPlan[] {
  return basis.map(({ name, material }, index): MapPlan => {
    const only = (weight: number) => basis.map((_, m) => (m === index ? weight : 0))
    if (!material)
      return { name, quantity: { kind: 'attenuation', keV: REFERENCE_KEV, effect: name }, weights: only(1) }
    const quantity = { kind: amounts, material: material.name }
    return amounts === 'fraction'
      ? { name: `${name}-fraction`, quantity, weights: only(1) }
      : { name, quantity, weights: only(1000 * material.density) }
  })
}

const withEnergyWeights = (basis: Basis, plans: readonly MapPlan[]): MapPlan[] =>
  plans.map((plan, m) => ({
    ...plan,
    energyWeights: VIEW_ENERGIES.map((keV) =>
      rounded(basis[m].mu(keV) / plan.weights[m] / attenuation('water', keV), 6),
    ),
  }))

/** mg/ml of each contrast element, such as the iodine in Omnipaque, unless a material's own map already gives it. */
function elementPlans(basis: Basis, given: readonly MapPlan[]): MapPlan[] {
  const parts = basis.map(({ material }) => (material ? contrastParts(material) : []))
  return [...new Set(parts.flat().map(({ element }) => element.name))]
    .filter((name) => !given.some(({ quantity }) => quantity.kind === 'concentration' && quantity.material === name))
    .map((name) => ({
      name,
      quantity: { kind: 'concentration', material: name },
      weights: basis.map(
        ({ material }, m) =>
          1000 * (material?.density ?? 0) * (parts[m].find(({ element }) => element.name === name)?.share ?? 0),
      ),
    }))
}

/** A dissolved element is taken out. A solution, or any agent that holds a share of the volume, becomes blood or water. */
function nonContrastPlan(basis: Basis, amounts: MapChoice['amounts']): MapPlan {
  const filler = basis.find(({ material }) => material?.name === 'blood') ?? componentOf('water')
  const weights = basis.map((component) => {
    if (!isContrast(component)) return component.mu(REFERENCE_KEV)
    const isSolution = component.material?.parts.some(({ element }) => element.z === 1)
    return isSolution || amounts === 'fraction' ? filler.mu(REFERENCE_KEV) : 0
  })
  const removed = basis.filter(isContrast).map(({ name, material }) => material?.name ?? name)
  return { name: 'vnc', quantity: { kind: 'non-contrast', keV: REFERENCE_KEV, removed }, weights }
}

/** The maps that the settings ask for, the one to show first. It checks them, so call it before the long work. */
export function planMaps(basis: Basis, { keV, maps, amounts }: MapChoice): MapPlan[] {
  const extras = extrasIn(maps)
  const own = amountPlans(basis, amounts)
  const plans: MapPlan[] = [...new Set(keV)].map((energy) => ({
    name: `vmi-${energy}`,
    quantity: { kind: 'monoenergetic', keV: energy },
    weights: basis.map(({ mu }) => mu(energy)),
  }))
  // With no energy asked for, the materials' attenuation may not be known.
  plans.push(...(keV.length > 0 ? withEnergyWeights(basis, own) : own), ...elementPlans(basis, own))
  if (extras.has('vnc') && basis.some(isContrast)) plans.push(nonContrastPlan(basis, amounts))
  const electrons = basis.map((component) => amountIn(component))
  if (extras.has('z-effective')) {
    const weights = basis.map((component) =>
      amountIn(component, (material) => electronDensity(material) * effectiveZ(material) ** EFFECTIVE_Z_POWER),
    )
    plans.push({ name: 'z-effective', quantity: { kind: 'z-effective' }, weights, electrons })
  }
  if (extras.has('electron-density')) {
    plans.push({ name: 'electron-density', quantity: { kind: 'electron-density' }, weights: electrons })
  }
  return plans
}

/** A new array for the map, from one image for each component. */
export function deriveMap(device: Device, images: readonly DeviceArray[], plan: MapPlan): DeviceMap {
  const { weights, electrons, ...label } = plan
  const values = device.map(
    (x) => {
      const sum = combined(x.weights, x.images)
      if (!x.electrons) return sum
      const density = combined(x.electrons, x.images)
      const power = max(sum.over(max(density, THINNEST)), 1)
      return select(density.above(THINNEST), exp(log(power).over(EFFECTIVE_Z_POWER)), 0)
    },
    { images, weights, electrons },
  )
  return { ...label, values }
}

export const deriveMaps = (device: Device, images: readonly DeviceArray[], plans: readonly MapPlan[]): DeviceMap[] =>
  plans.map((plan) => deriveMap(device, images, plan))
