import { Option, type Command } from 'commander'
import { addBeamOptions, type BeamOptions } from './beam-options'
import { parseNumber, wholeUpTo } from './option-values'

export interface SimulateOptions extends BeamOptions {
  readonly out: string
  readonly photons?: number
  readonly electronicNoise?: number
  readonly noise: boolean
  readonly seed?: number
  readonly views?: number
}

const parseWhole = wholeUpTo(999_999_999)

export function addSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .description('simulate a CT or PET scan of a phantom, and write a scan file with its data')
    .argument('<phantom>', 'a phantom file, or a built-in name such as head, iodine-vials or pet-body')
    .requiredOption('--out <folder>', 'a new or empty folder for the scan')
    .option('--photons <count>', 'photons that a pixel detects in air', parseNumber)
    .option('--electronic-noise <counts>', 'its standard deviation', parseNumber)
    .addOption(new Option('--no-noise', 'write the expected counts').conflicts('electronicNoise'))
    .option('--seed <number>', 'the same seed gives the same noise (default: 1)', parseWhole)
    .option('--views <count>', 'more or fewer views over the same path', parseWhole)
  addBeamOptions(command).action(async (phantom: string, options: SimulateOptions) =>
    (await import('./run-simulate')).runSimulate(phantom, options),
  )
}
