import { InvalidArgumentError, type Command } from 'commander'
import { FORMATS, type Format, type Result } from '../../core/data/result/result'
import { LAST_SERIES_NUMBER, LONGEST_DESCRIPTION } from '../../core/data/result/series-label'
import { labelOf, type LabelOptions } from '../engine/series-label'
import type { WriteOptions } from '../engine/write-result'
import { checkDestination } from '../files/whole-folder'
import { choiceOf } from './option-values'
import { warn } from './warn'

export interface OutputOptions extends LabelOptions {
  readonly out: string
  readonly format: Format
}

const OTHER_NAMES = { dcm: 'dicom', nifti: 'nii', tif: 'tiff' }

function parseDescription(given: string): string {
  const text = given.trim()
  if (/^[^\\\p{Cc}]+$/u.test(text) && [...text].length <= LONGEST_DESCRIPTION) return text
  throw new InvalidArgumentError(`Give 1 to ${LONGEST_DESCRIPTION} characters, with no backslash or line break.`)
}

function parseSeriesNumber(text: string): number {
  if (/^\d+$/.test(text.trim()) && Number(text) <= LAST_SERIES_NUMBER) return Number(text)
  throw new InvalidArgumentError(`Give a whole number from 0 to ${LAST_SERIES_NUMBER}.`)
}

/** Also checks the folder before the command's action starts, so that no work is wasted. */
export function addOutputOptions(command: Command): Command {
  return command
    .requiredOption('--out <folder>', 'a new or empty folder for the result')
    .addOption(choiceOf('--format <format>', 'how the maps are stored', FORMATS, OTHER_NAMES).default('dicom'))
    .option('--deidentify', "remove identifying details, by DICOM's basic confidentiality profile")
    .option(
      '--series-description <text>',
      'its name in a PACS (default: the source’s and the task’s)',
      parseDescription,
    )
    .option('--series-number <n>', 'its number in the study (default: one of its own)', parseSeriesNumber)
    .hook('preAction', () => checkDestination(command.opts<OutputOptions>().out))
}

/** Writes the result, and prints its warnings to standard error and its folder to standard output. */
export async function deliver(
  result: Result,
  task: string,
  options: OutputOptions,
  addFiles?: WriteOptions['addFiles'],
): Promise<void> {
  const { out, format, deidentify } = options
  const { writeResult } = await import('../engine/write-result')
  const added = await writeResult(result, out, format, { deidentify, label: labelOf(result, task, options), addFiles })
  warn([...result.report.warnings, ...added])
  console.log(out)
}
