import { InputError, UsageError } from '../../../base/errors'
import { nameKey } from '../../../base/names'
import { extremes, quantile, sampleOf } from '../../../base/numbers'
import type { Matrix } from '../../../base/numerics/matrix'
import { basisOf, componentOf, mapName, type Basis, type Component } from '../../../costs/basis'
import type { Notes } from '../../../data/problem'
import { TRIPLET_MATERIALS } from '../triplets'
import type { BasisTable, EnergyImage } from './energy-image'
import { ownReadings } from './own-energies'
import type { DecomposeSettings } from './settings'

export interface ImageBasis {
  readonly basis: Basis
  /** What one unit of each component reads, with HU taken as attenuation relative to water. A row for each image. */
  readonly readings: Matrix
  /** Names in a basis table that the library lacks: nothing is known of them but their readings. */
  readonly unknown: readonly string[]
}

function valuesIn({ name, unit, values }: EnergyImage): 'hu' | '1/mm' {
  if (unit === 'HU') return 'hu'
  if (unit === '1/mm') return unit
  if (unit !== undefined && unit !== 'none') {
    throw new InputError(`"${name}" is in ${unit}, and does not hold attenuation. Choose CT images in HU or 1/mm.`)
  }
  const darkest = quantile(
    sampleOf(values, 10_007).map((value) => value || 0),
    0.02,
  )
  return darkest < -800 ? 'hu' : '1/mm'
}

/** What the images hold, by their files or else by their values. */
export function valuesOf(images: readonly EnergyImage[]): 'hu' | '1/mm' {
  const [first, ...others] = images.map(valuesIn)
  const odd = others.findIndex((kind) => kind !== first)
  if (odd < 0) return first
  throw new InputError(
    `Only one of "${images[0].name}" and "${images[odd + 1].name}" is in HU. Give images of one kind.`,
  )
}

function componentOrUnknown(written: string): Component {
  try {
    return componentOf(written)
  } catch (error) {
    if (!(error instanceof InputError) || mapName(written) === '') throw error
    return { name: mapName(written), mu: () => NaN, material: { name: written, density: 1, parts: [] } }
  }
}

/** A table for images in HU is in HU too, where water reads about 0, or else in any unit of attenuation. */
function relativeToWater(rows: Matrix, water: number): Matrix {
  const [, largest] = extremes(rows.flat())
  const inHu = water < 0 ? largest > 200 : rows.some((row) => row[water] <= 0 || largest > 500 * row[water])
  if (inHu) return rows.map((row) => row.map((hu) => 1 + hu / 1000))
  if (water >= 0) return rows.map((row) => row.map((reading) => reading / row[water]))
  throw new InputError('The images are in HU, so the basis table needs to be in HU too, or to have a column for water.')
}

function fromTable(table: BasisTable, count: number, { materials, solver, values }: DecomposeSettings): ImageBasis {
  if (table.readings.length !== count) {
    throw new InputError(
      `The basis table has ${table.readings.length} rows of numbers, and there are ${count} images. It needs one row for each.`,
    )
  }
  const listed = table.materials.map(componentOrUnknown)
  const columnOf = ({ name, material }: Component) =>
    listed.findIndex(
      (other) => nameKey(other.name) === nameKey(name) || (material && other.material?.name === material.name),
    )
  const twice = listed.find((component, column) => columnOf(component) !== column)
  if (twice) throw new InputError(`The basis table names "${twice.name}" twice. Give each material one column.`)
  const rows = values === 'hu' ? relativeToWater(table.readings, columnOf(componentOf('water'))) : table.readings

  const addsAir = solver === 'triplets' && columnOf(componentOf('air')) < 0
  const basis = basisOf(materials ?? [...table.materials, ...(addsAir ? ['air'] : [])], componentOrUnknown)
  const absent = basis.find((component) => columnOf(component) < 0 && component.material?.name !== 'air')
  if (absent) throw new UsageError(`The basis table has no "${absent.name}". It has ${table.materials.join(', ')}.`)
  return {
    basis,
    readings: rows.map((row) => basis.map((one) => (row[columnOf(one)] ?? 0) * (one.material?.density ?? 1))),
    unknown: basis.filter(({ material }) => material?.parts.length === 0).map(({ name }) => name),
  }
}

/** The materials, and what they read in the images: from the table, or else from the images' own energies. */
export function imageBasis(
  images: readonly EnergyImage[],
  table: BasisTable | undefined,
  settings: DecomposeSettings,
  notes: Notes,
): ImageBasis {
  if (table) return fromTable(table, images.length, settings)
  const basis = basisOf(
    settings.materials ?? (settings.solver === 'triplets' ? TRIPLET_MATERIALS : ['water', 'iodine']),
  )
  const factorFor = (water: number) => (settings.values === 'hu' ? 1 / water : settings.values === '1/cm' ? 10 : 1)
  const readings = ownReadings(images, [componentOf('water'), ...basis], settings, notes).map(([water, ...row]) =>
    row.map((mu) => mu * factorFor(water)),
  )
  return { basis, readings, unknown: [] }
}
