import { InvalidArgumentError, type Command } from 'commander'
import { UsageError } from '../../core/base/errors'
import { addJobOptions } from './job-options'
import { numberList, parseMebibytes, parsePart, parseSize, parseVoxel, repeated } from './option-values'
import { addOutputOptions } from './output-options'
import type { Options } from './reconstruct-order'
import type { SlurmOptions } from './slurm'
import { addWorklistOptions, checkWorklistOptions } from './worklist'

const addPreset = (name: string, earlier: Options['preset']) => [...(earlier || []), name]

const MAX_PARTS = 1000

function parseParts(text: string): number {
  if (/^\d+$/.test(text.trim()) && Number(text) >= 1 && Number(text) <= MAX_PARTS) return Number(text)
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_PARTS}.`)
}

/** With any of these, the job would not be the one that is followed. */
const RESERVED = /^--(array|dependency|job-name|chdir|output|wrap|wait|clusters|test-only)(=|$)/

function parseSbatch(text: string): string {
  if (RESERVED.test(text)) throw new InvalidArgumentError('Sinoptic cannot follow a job with that option.')
  if (/^--[a-z][a-z-]*(=|$)/.test(text)) return text
  throw new InvalidArgumentError('Write it like --sbatch=--partition=short, once for each option.')
}

async function run(inputs: string[], options: SlurmOptions): Promise<void> {
  checkWorklistOptions(options)
  if (options.slurm) return (await import('./slurm')).reconstructOnSlurm(inputs, options)
  if (options.parts ?? options.sbatch) throw new UsageError('--parts and --sbatch go with --slurm.')
  if (inputs.length > 1)
    throw new UsageError(
      `Give one input, not ${inputs.length}, and quote a path with spaces. Only --slurm takes a list.`,
    )
  if (options.part && options.deidentify)
    throw new UsageError('A part keeps its patient, so that parts cannot be mixed up. Give --deidentify to "merge".')
  return (await import('./reconstruct-order')).reconstructHere(inputs[0], options)
}

export function addReconstruct(program: Command): void {
  const command = program
    .command('reconstruct')
    .description('reconstruct a scan, or correct a CT series')
    .argument(
      '<input...>',
      'a scan file, a folder that holds one, a PET Interfile header, DICOM images, or phantom:NAME',
    )
    .option('--method <name>', 'see "sinoptic methods"')
    .option('--size <nx,ny,nz>', 'voxels (default: the field of view)', parseSize)
    .option('--voxel <mm>', 'one size or X,Y,Z (default: the detector’s resolution)', parseVoxel)
    .option('--centre <x,y,z>', 'the middle of the grid, in patient millimetres', numberList('30,-12.5,0'))
    .option('--protocol <name or file>', 'a task such as "Low dose", a saved protocol, or an earlier report.json')
    .option('--preset <name>', 'a scanner preset as the beam; once for each channel', addPreset)
    .option('--no-preset', 'leave out the scanner’s calibration, which a task otherwise uses')
    .option('--series <id>', 'which DICOM series, where there are several')
    .option('--memory <mib>', 'the most memory for the job’s data; the rest goes to the disk', parseMebibytes)
  addWorklistOptions(addOutputOptions(addJobOptions(command)))
    .option('--part <k/n>', 'make only the Kth of N runs of slices, for "sinoptic merge"', parsePart)
    .option('--slurm', 'run on a Slurm cluster: one input in --parts, or several inputs side by side')
    .option('--parts <n>', 'with --slurm: how many tasks share the slices', parseParts)
    .option('--sbatch <option>', 'with --slurm: an option for sbatch, as --sbatch=--time=30', repeated(parseSbatch))
    .action(run)
  program
    .command('slurm-step <folder>', { hidden: true })
    .option('--merge')
    .action(async (folder: string, options: { merge?: boolean }) =>
      (await import('./slurm-step')).runStep(folder, options),
    )
}
