import type { Command } from 'commander'
import { FORMATS, type Format, type Result } from '../../core/data/result/result'
import { checkDestination } from '../files/whole-folder'
import { choiceOf } from './option-values'
import { warn } from './warn'

export interface OutputOptions {
  readonly out: string
  readonly format: Format
  readonly deidentify?: boolean
}

const OTHER_NAMES = { dcm: 'dicom', nifti: 'nii', tif: 'tiff' }

/** Also checks the folder before the command's action starts, so that no work is wasted. */
export function addOutputOptions(command: Command): Command {
  return command
    .requiredOption('--out <folder>', 'a new or empty folder for the result')
    .addOption(choiceOf('--format <format>', 'how the maps are stored', FORMATS, OTHER_NAMES).default('dicom'))
    .option('--deidentify', "remove identifying details, by DICOM's basic confidentiality profile")
    .hook('preAction', () => checkDestination(command.opts<OutputOptions>().out))
}

/** Writes the result, and prints its warnings to standard error and its folder to standard output. */
export async function deliver(result: Result, { out, format, deidentify }: OutputOptions): Promise<void> {
  const { writeResult } = await import('../engine/write-result')
  const added = await writeResult(result, out, format, { deidentify })
  warn([...result.report.warnings, ...added])
  console.log(out)
}
