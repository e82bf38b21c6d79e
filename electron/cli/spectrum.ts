import { Option, type Command } from 'commander'
import { addBeamOptions, type BeamOptions } from './beam-options'
import { parseNumber } from './option-values'

export interface SpectrumOptions extends BeamOptions {
  readonly fitHvl?: number
  readonly fitWater?: string
  readonly save?: string
  readonly json?: boolean
}

export function addSpectrum(program: Command): void {
  addBeamOptions(program.command('spectrum').description("work out a beam's spectrum, or fit it to a measurement"))
    .option('--fit-hvl <mm>', 'fit the filtration to a half-value layer in aluminium', parseNumber)
    .addOption(
      new Option('--fit-water <scan>', 'fit it and the bowtie to a scan of a round water phantom').conflicts('fitHvl'),
    )
    .option('--save <name>', 'keep the beam as a preset')
    .option('--json', 'print the spectrum and its figures as JSON')
    .action(async (options: SpectrumOptions) => (await import('./run-spectrum')).runSpectrum(options))
}
