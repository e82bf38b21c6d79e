import { InputError } from '../base/errors'
import { range, spread } from '../base/numbers'
import { checkUnits, toUnit } from '../corrections/units'
import { medianFiltered } from '../costs/operators/median'
import type { Recipe } from '../data/job'
import type { Notes, Steps } from '../data/problem'
import type { ResultMap } from '../data/result/result'
import { together } from '../device/array'
import { planChunks } from '../device/chunks'
import type { Device } from '../device/device'
import { downloadVolume, uploadVolume } from '../device/layout'
import { voxelCount, type Volume } from '../geometry/grid'
import type { BasisTable, EnergyImage } from '../methods/spectral/decompose/energy-image'
import { imageBasis, valuesOf } from '../methods/spectral/decompose/image-basis'
import { checkBelongTogether, checkOneScan, jointOrigin, MatchedImages } from '../methods/spectral/decompose/matching'
import { imageSplit, separatorFor } from '../methods/spectral/decompose/separator'
import { DECOMPOSE, type DecomposeSettings } from '../methods/spectral/decompose/settings'
import { deriveMap, planMaps, type MapPlan } from '../methods/spectral/derived-maps'
import { reduceSpectralNoise, splitNoise } from '../methods/spectral/spectral-noise'
import { runJob, type Running } from './job-frame'
import { watch } from './watch'

export interface DecomposeRecipe extends Pick<Recipe, 'settings' | 'units' | 'memoryMiB'> {
  /** Without it, the images' own energies give the basis. */
  readonly basis?: BasisTable
}

/** The device holds about this many slabs for each image and material, and this many MiB in all unless told. */
const SLABS_EACH = 4
const MEBIBYTES = 128

/** Slices on which the noise is measured, so that it does not depend on how the volume is cut. */
const NOISE_SLICES = 4

/** All that is decided, and checked, before any voxel is touched. */
function prepare(
  images: readonly EnergyImage[],
  table: BasisTable | undefined,
  given: DecomposeSettings,
  notes: Notes,
) {
  const { values = valuesOf(images) } = given
  const model = imageBasis(images, table, { ...given, values }, notes)
  // Zero is a wall that noise piles up against, which in a clinical pair would show as iodine in water.
  const isClinical = !table || values === 'hu'
  const { solver = isClinical && model.basis.length === 2 ? 'least-squares' : 'non-negative' } = given
  const { strength = isClinical ? 1 : 0 } = given
  const { amounts = solver === 'triplets' ? 'fraction' : 'concentration' } = given
  notes.chose({ materials: given.materials ?? model.basis.map(({ name }) => name), solver, strength, amounts, values })
  if (!table && values !== 'hu' && !given.values && images.some(({ unit }) => unit !== '1/mm')) {
    notes.warn(
      'The images do not give their unit, and were taken to be in 1/mm. If they are not, set values=hu or 1/cm.',
    )
  }
  const derivable = model.unknown.length === 0
  if (!derivable) {
    notes.warn(`The library has no material "${model.unknown[0]}", so only the materials’ own maps were made.`)
  }
  return {
    plans: planMaps(model.basis, derivable ? { ...given, amounts } : { keV: [], maps: [], amounts }),
    separate: separatorFor(model, solver, notes.warn),
    split: imageSplit(model),
    matched: new MatchedImages(images, values === 'hu' ? 'hu' : 'linear'),
    arrays: SLABS_EACH * (images.length + model.basis.length),
    median: given.median,
    strength,
  }
}

async function* mapsBySlab(
  device: Device,
  { grid, axes }: EnergyImage,
  { plans, separate, split, matched, arrays, median, strength }: ReturnType<typeof prepare>,
  { units, memoryMiB = MEBIBYTES }: DecomposeRecipe,
): Steps<ResultMap[]> {
  const [nx, ny, nz] = grid.size
  const upload = (slices: readonly number[]) =>
    together(
      matched.slices(slices).map((slab) => uploadVolume(device, { ...grid, size: [nx, ny, slices.length] }, slab)),
    )
  async function measureNoise() {
    using sample = upload(spread(nz, NOISE_SLICES))
    return await splitNoise(device, sample, split)
  }
  const noise = strength > 0 ? await measureNoise() : []

  const maps = new Map<MapPlan, ResultMap & Volume>()
  for (const { first, count } of planChunks(nz, (memoryMiB * 2 ** 18) / (arrays * nx * ny))) {
    using slabs = upload(range(count).map((z) => first + z))
    reduceSpectralNoise(device, slabs, split, noise, strength)
    using amounts = separate(device, slabs)
    using filtered = median ? together(amounts.map((amount) => medianFiltered(device, amount))) : undefined
    for (const plan of plans) {
      const derived = deriveMap(device, [...(filtered ?? amounts)], plan)
      using slab = derived.values
      const unit = toUnit(device, derived, units, {})
      const map = maps.get(plan) ?? { ...derived, unit, grid, axes, values: new Float32Array(voxelCount(grid)) }
      map.values.set(await downloadVolume(slab), first * nx * ny)
      maps.set(plan, map)
    }
    yield { done: first + count, total: nz }
  }
  return [...maps.values()]
}

/** From images at two or more energies to named maps, on the first image's grid. The app and the command line run this. */
export function decompose(images: readonly EnergyImage[], recipe: DecomposeRecipe, anyDevice: Device): Running {
  return runJob(DECOMPOSE, recipe, anyDevice, async function* ({ device, given, notes, cost }) {
    images.flatMap((image) => image.warnings ?? []).forEach(notes.warn)
    if (images.length < 2)
      throw new InputError('Material maps need images at two or more energies, and only one was given.')
    checkUnits(recipe.units, true)
    checkBelongTogether(images, notes.warn)
    checkOneScan(images, Boolean(recipe.basis ?? given.energies ?? given.kVp), notes.warn)
    const plan = prepare(images, recipe.basis, given, notes)
    const maps = yield* watch(device, images[0].grid, mapsBySlab(device, images[0], plan, recipe), cost)
    plan.matched.reportGaps(notes.warn)

    const names = images.map(({ name }) => name)
    const sources = names.length === 2 ? `"${names[0]}" and "${names[1]}"` : `${names.length} energies`
    return {
      maps,
      origin: jointOrigin(images, given.kVp),
      madeFrom: `Made from reconstructed images (${sources}), not from projections,`,
      report: { input: names.join(', '), basis: recipe.basis },
    }
  })
}
