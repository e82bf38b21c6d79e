import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { UsageError } from '../../core/base/errors'
import { simulatePet, type PetSimulation } from '../../core/data/phantoms/pet/simulate'
import { simulatedScanFiles } from '../../core/formats/pet/write-scan'
import { writeWholeFolder } from '../files/whole-folder'
import type { SimulateOptions } from './simulate'

export async function writeSimulatedPet(simulation: PetSimulation, { out, seed, noise, ...others }: SimulateOptions) {
  if (Object.values(others).some((value) => value !== undefined && String(value) !== ''))
    throw new UsageError('A PET phantom takes only --seed and --no-noise. The other options are for CT.')
  await writeWholeFolder(out, async (staging) => {
    for (const [name, bytes] of Object.entries(simulatedScanFiles(simulatePet({ ...simulation, seed, noise }))))
      await writeFile(join(staging, name), bytes)
  })
  console.log(join(out, 'scan.json'))
}
