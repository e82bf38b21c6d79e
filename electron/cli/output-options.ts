import { InvalidArgumentError, Option, type Command } from 'commander'
import { FORMATS, type Format, type Result } from '../../core/result/result'
import { checkDestination } from '../engine/whole-folder'

export interface OutputOptions {
  readonly out: string
  readonly format: Format
  readonly deidentify?: boolean
}

const OTHER_NAMES = new Map([
  ['dcm', 'dicom'],
  ['nifti', 'nii'],
  ['tif', 'tiff'],
])

function parseFormat(text: string): Format {
  const name = text.trim().toLowerCase()
  const format = FORMATS.find((candidate) => candidate === (OTHER_NAMES.get(name) ?? name))
  if (!format) throw new InvalidArgumentError(`The formats are ${FORMATS.join(', ')}.`)
  return format
}

/** Also checks the folder before the command's action starts, so that no work is wasted. */
export function addOutputOptions(command: Command): Command {
  return command
    .requiredOption('--out <folder>', 'a new or empty folder for the result')
    .addOption(
      new Option('--format <format>', 'how the maps are stored')
        .choices(FORMATS)
        .argParser(parseFormat)
        .default('dicom'),
    )
    .option('--deidentify', "remove identifying details, by DICOM's basic confidentiality profile")
    .hook('preAction', () => checkDestination(command.opts<OutputOptions>().out))
}

/** Writes the result, and prints its warnings to standard error and its folder to standard output. */
export async function deliver(result: Result, { out, format, deidentify }: OutputOptions): Promise<void> {
  const { writeResult } = await import('../engine/write-result')
  const added = await writeResult(result, out, format, { deidentify })
  for (const warning of [...result.report.warnings, ...added]) console.error(`Warning: ${warning}`)
  console.log(out)
}
