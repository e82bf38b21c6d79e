import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { mean, range } from '../../core/base/numbers'
import { builtInPet } from '../../core/data/phantoms/pet/built-in'
import { simulatePet } from '../../core/data/phantoms/pet/simulate'
import { simulatedScanFiles } from '../../core/formats/pet/write-scan'
import { decodeNifti } from '../../core/formats/volume-in/nifti'
import { segmentsOfSpan } from '../../core/geometry/pet/scanner'
import { outsideData, NO_OUTSIDE_DATA } from '../support/outside-data'
import { valuesNear } from '../support/scans'
import { measureCommand, printTable, SINOPTIC, temporaryFolder } from './measure'
import { timesAsFast, type Target } from './target'

const SCAN = outsideData('simulated/pet-stir')

/** STIR 6.2 on two cores, where it is not installed to be timed. */
const STATED_SECONDS = 12

/** For timing only: STIR would want the attenuation folded into the normalisation and the background beforehand. */
const STIR_PARAMETERS = `OSMAPOSLParameters :=
objective function type := PoissonLogLikelihoodWithLinearModelForMeanAndProjData
PoissonLogLikelihoodWithLinearModelForMeanAndProjData Parameters :=
  input file := ${SCAN}/prompts.hs
  additive sinogram := ${SCAN}/background.hs
  Bin Normalisation type := From ProjData
  Bin Normalisation From ProjData :=
    normalisation projdata filename := ${SCAN}/normalisation.hs
  End Bin Normalisation From ProjData :=
End PoissonLogLikelihoodWithLinearModelForMeanAndProjData Parameters :=
number of subsets := 12
number of subiterations := 48
save estimates at subiteration intervals := 48
output filename prefix := stir
End :=
`

function osem(folder: string, scan: string, settings: string[], grid: string[] = []) {
  rmSync(join(folder, 'out'), { recursive: true, force: true })
  const options = [
    ...settings.flatMap((setting) => ['--set', setting]),
    ...grid,
    '--device',
    'cpu',
    '--format',
    'nii',
    '--out',
    'out',
  ]
  const cost = measureCommand([...SINOPTIC, 'reconstruct', scan, '--method', 'osem', ...options], folder)
  return { ...cost, image: decodeNifti(readFileSync(join(folder, 'out/image.nii'))) }
}

export async function pet(): Promise<Target[]> {
  if (!existsSync(SCAN)) {
    console.log(`\nPET is skipped: ${NO_OUTSIDE_DATA}.`)
    return []
  }
  using folder = temporaryFolder()
  const truth = JSON.parse(readFileSync(join(SCAN, 'truth.json'), 'utf8'))
  const program = process.env.STIR_OSMAPOSL
  writeFileSync(join(folder.path, 'osem.par'), STIR_PARAMETERS)
  const stir = program ? measureCommand([program, 'osem.par'], folder.path) : undefined
  const results = [[], ['--size', '81,81,31', '--voxel', '3.2,3.2,3.375']].map((grid) => {
    const runs = range(3).map(() => osem(folder.path, SCAN, ['iterations=4', 'subsets=12'], grid))
    const [{ image }] = runs
    const read = (places, radius) =>
      (mean(places.flatMap((place) => [...valuesNear(image, place, radius)])) / truth.background).toFixed(2)
    return {
      size: image.grid.size.join(' x '),
      seconds: Math.min(...runs.map((run) => run.seconds)),
      megabytes: Math.max(...runs.map((run) => run.megabytes)),
      accuracy: `regions of 1, 4 and 0 read ${read(truth.backgroundAt, 12)}, ${read([truth.hotAt], 9)} and ${read([truth.coldAt], 9)}`,
    }
  })
  const cells = ({ seconds, megabytes }) => [seconds.toFixed(2), megabytes.toFixed(0)]
  printTable('PET OSEM, 4 iterations of 12 subsets, whole command (shortest time and highest peak of 3 runs)', [
    ['Command', 'Seconds', 'Peak MB', 'Accuracy'],
    ...results.map((result) => [`sinoptic, ${result.size}`, ...cells(result), result.accuracy]),
    ['STIR OSMAPOSL', ...(stir ? cells(stir) : ['set STIR_OSMAPOSL to time it', '']), ''],
  ])
  const [{ size, seconds, accuracy }] = results
  const against = { name: 'STIR', timed: stir?.seconds, stated: STATED_SECONDS }
  return [
    { work: `Whole PET OSEM, 4 x 12 subsets to ${size}`, ...timesAsFast(seconds, against), goals: [4, 10], accuracy },
  ]
}

export const MMR = {
  name: 'mMR',
  rings: 64,
  crystals: 504,
  radius: 335,
  ringSpacing: 4.0625,
  viewOffset: 0,
  views: 252,
  bins: 344,
  segments: segmentsOfSpan(64, 11, 60),
}

/** Later iterations need no more memory than the first. */
export async function petMemory() {
  using folder = temporaryFolder()
  const files = simulatedScanFiles(simulatePet({ ...builtInPet('pet-body'), scanner: MMR }))
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder.path, name), bytes)
  const { seconds, megabytes, image } = osem(folder.path, 'scan.json', ['iterations=1'])
  printTable('A span-11 mMR sinogram, 344 x 252 x 837, with every correction: one iteration of OSEM, whole command', [
    ['grid', 'seconds', 'peak MB', 'body, Bq/ml (5000)'],
    [
      image.grid.size.join(' x '),
      seconds.toFixed(1),
      megabytes.toFixed(0),
      mean(valuesNear(image, [110, 0, 0], 20)).toFixed(0),
    ],
  ])
}
