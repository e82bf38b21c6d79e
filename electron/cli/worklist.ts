import type { Command } from 'commander'
import { InputError, UsageError } from '../../core/base/errors'
import type { Reconstruction } from '../engine/open-reconstruction'
import type { WorklistEntry } from '../pacs'
import { studyMoment } from '../shared/identity'
import type { Filing } from '../shared/pacs-state'
import { entryRefusal, filingOf, otherModality, procedureOf, suitsScan } from '../shared/worklist'
import { chooseDestination, loadPacs } from './pacs-options'
import { warn } from './warn'

export interface WorklistOptions {
  readonly worklist?: string
  readonly accession?: string
  readonly patientId?: string
  readonly step?: string
}

export const addWorklistOptions = (command: Command): Command =>
  command
    .option('--worklist <destination>', 'take a raw scan’s patient and study from this modality worklist')
    .option('--accession <number>', 'with --worklist: the entry’s accession number')
    .option('--patient-id <id>', 'with --worklist: the entry’s patient')
    .option('--step <id>', 'with --worklist: the scheduled step, where several match')

/** What tells one entry from another, besides its patient. */
export function entryCells(entry: WorklistEntry): string[] {
  const { modality, accession, request } = entry
  const ids = [accession && `accession ${accession}`, request.stepId && `step ${request.stepId}`]
  return [studyMoment(entry), modality, procedureOf(entry), ...ids]
}

export function checkWorklistOptions({ worklist, accession, patientId, step }: WorklistOptions): void {
  if (worklist === undefined && (accession ?? patientId ?? step) !== undefined)
    throw new UsageError('--accession, --patient-id and --step choose an entry of a worklist. Name it with --worklist.')
  if (worklist !== undefined && !accession?.trim() && !patientId?.trim())
    throw new UsageError('Say which entry of the worklist, with --accession or --patient-id.')
}

export async function filingFromWorklist(opened: Reconstruction, options: WorklistOptions): Promise<Filing> {
  const [{ checkUnfiled }, { originOf }] = await Promise.all([
    import('../workspace/filed-result'),
    import('../engine/open-reconstruction'),
  ])
  checkUnfiled(originOf(opened), 'This scan')
  return scheduledFiling('pet' in opened.input ? 'PT' : 'CT', options)
}

/** The one entry that the options name. Nobody looks at it first, so it must match to the letter. */
export async function scheduledFiling(modality: 'CT' | 'PT', options: WorklistOptions): Promise<Filing> {
  const { describePatient, findInWorklist, printable } = await loadPacs()
  const { worklist, accession, patientId, step } = options
  const found = await findInWorklist(await chooseDestination(worklist!, {}), { accession, patientId })
  const is = (value: string, wanted = '') => !wanted.trim() || value === wanted.trim()
  const matches = found.matches.filter(
    (entry) => is(entry.accession, accession) && is(entry.patientId, patientId) && is(entry.request.stepId, step),
  )
  const line = (entry: WorklistEntry) =>
    printable([describePatient(entry), ...entryCells(entry)].filter(Boolean).join('  '))
  if (found.more) throw new InputError('The worklist cut its answer short. Give both --accession and --patient-id.')
  if (matches.length === 0)
    throw new InputError('No entry of the worklist matches. "sinoptic pacs worklist" lists what is scheduled.')
  if (matches.length > 1) {
    const advice = `${matches.length} entries of the worklist match. Choose one with --accession, --patient-id or --step:`
    throw new InputError([advice, ...matches.map(line)].join('\n'))
  }
  const [entry] = matches
  const refusal = entryRefusal(entry)
  if (refusal) throw new InputError(refusal)
  console.error(`Patient: ${line(entry)}`)
  if (!suitsScan(entry, modality)) warn([printable(otherModality(entry))])
  return filingOf(entry)
}
