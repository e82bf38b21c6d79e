import type { Warn } from '../../../base/errors'
import { range } from '../../../base/numbers'
import { innerProduct, pseudoInverse, transposed, type Matrix } from '../../../base/numerics/matrix'
import { combined } from '../../../costs/operators/algebra'
import { together, type DeviceArray } from '../../../device/array'
import type { Device } from '../../../device/device'
import { makeNonnegative } from '../nonnegative'
import { checkSeparable, noiseGains } from '../separation'
import type { NoiseSplit } from '../spectral-noise'
import { tripletFractions, tripletLibrary } from '../triplets'
import type { ImageBasis } from './image-basis'
import type { DecomposeSettings } from './settings'

/** Takes images to a new array for each component. */
export type Separator = (device: Device, images: readonly DeviceArray[]) => DeviceArray[] & Disposable

/** The images are taken to be about equally noisy. The main material is the first that attenuates much. */
export function imageSplit({ basis, readings }: ImageBasis): NoiseSplit {
  const main = transposed(readings)[basis.findIndex(({ material }) => material?.name !== 'air')]
  return { main, quiet: main.map((reading) => reading / innerProduct(main, main)) }
}

const columnsOf = (readings: Matrix, chosen: readonly number[]) => readings.map((row) => chosen.map((m) => row[m]))

/** Triplets tell like materials apart by density, so only the two least alike need to differ in the spectra. */
function leastAlike(readings: Matrix): number[] {
  const gainOf = (pair: number[]) => noiseGains(columnsOf(readings, pair))[0]
  const pairs = range(readings[0].length).flatMap((second) => range(second).map((first) => [first, second]))
  return pairs.reduce((best, pair) => (gainOf(pair) < gainOf(best) ? pair : best))
}

/** It checks first that the images can tell the materials apart. */
export function separatorFor(
  { basis, readings }: ImageBasis,
  solver: NonNullable<DecomposeSettings['solver']>,
  warn: Warn,
): Separator {
  const names = basis.map(({ name }) => name)
  if (solver === 'triplets') {
    const library = tripletLibrary(basis)
    const pair = leastAlike(readings)
    checkSeparable(
      columnsOf(readings, pair),
      pair.map((m) => names[m]),
      warn,
    )
    return (device, images) => together(tripletFractions(device, images, transposed(readings), library))
  }
  checkSeparable(readings, names, warn)
  const fit = pseudoInverse(readings)
  return (device, images) => {
    const amounts = device.mapMany((x) => x.fit.map((row) => combined(row, x.images)), { images, fit })
    if (solver === 'non-negative') makeNonnegative(device, amounts, readings)
    return together(amounts)
  }
}
