import { join } from 'node:path'
import { UsageError } from '../../core/base/errors'
import { builtInPet } from '../../core/data/phantoms/pet/built-in'
import { simulatePet } from '../../core/data/phantoms/pet/simulate'
import { simulatedScanFiles } from '../../core/formats/pet/write-scan'
import { isChestExample, writeScanFolder, writeChestExample } from '../engine/pet-example'
import type { SimulateOptions } from './simulate'

/** Writes the PET phantom of that name. False if there is none. */
export async function simulatedPet(name: string, { out, seed, noise, ...others }: SimulateOptions): Promise<boolean> {
  const simulation = builtInPet(name)
  if (!simulation && !isChestExample(name)) return false
  if (Object.values(others).some((value) => value !== undefined && String(value) !== ''))
    throw new UsageError('A PET phantom takes only --seed and --no-noise. The other options are for CT.')
  if (simulation) await writeScanFolder(out, () => simulatedScanFiles(simulatePet({ ...simulation, seed, noise })))
  else if (noise) await writeChestExample(out, seed)
  else throw new UsageError('Events are counted one by one, so they always have noise. Leave out --no-noise.')
  console.log(join(out, 'scan.json'))
  return true
}
