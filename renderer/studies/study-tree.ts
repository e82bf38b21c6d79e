import { groupBy } from '../../core/base/group-by'
import type { Input, Job } from '../../electron/shared/state'
import { formatDay } from '../format'

export interface Branch {
  readonly input: Input
  readonly jobs: readonly Job[]
}

export interface Study {
  readonly title: string
  readonly branches: Branch[]
}

export interface Patient {
  readonly key: string
  readonly title: string
  readonly studies: Study[]
}

/** Without accents and letter case, so that "muller" finds Müller. */
const plain = (text: string) => text.normalize('NFKD').replaceAll(/\p{M}/gu, '').toLowerCase()

function placeOf({ scan, created }: Input) {
  if (scan?.series)
    return { key: scan.series.patientKey, patient: scan.series.patient || 'No name', study: scan.series.study }
  const patient = scan?.simulated ? 'Simulated scans' : 'Raw scans'
  return {
    key: patient,
    patient,
    study: scan?.simulated || !created ? '' : `Opened ${formatDay(created)}`,
  }
}

function wordsOf(input: Input): string {
  const { key, patient, study } = placeOf(input)
  return plain(
    [key, patient, study, input.name, input.source, input.scan?.series?.images, input.scan?.modality].join(' '),
  )
}

const jobWords = ({ title, recipe, filing }: Job) =>
  plain([title, recipe.method, filing?.patientName, filing?.patientId].join(' '))

/** Patients, studies, series and results that hold every word of `search`, with the latest opened patient first. */
export function studyTree(inputs: readonly Input[], jobs: readonly Job[], search: string): Patient[] {
  const words = plain(search).split(/\s+/).filter(Boolean)
  const jobsOf = groupBy(jobs, ({ inputId }) => inputId)
  const patients = new Map<string, Patient>()
  for (const input of inputs) {
    const own = words.length > 0 ? wordsOf(input) : ''
    const missing = words.filter((word) => !own.includes(word))
    const matching = (jobsOf.get(input.id) ?? []).filter((job) => missing.every((word) => jobWords(job).includes(word)))
    if (missing.length > 0 && matching.length === 0) continue
    const { key, patient: title, study } = placeOf(input)
    const patient = patients.get(key) ?? { key, title, studies: [] }
    patients.delete(key)
    patients.set(key, patient)
    if (!patient.studies.some(({ title }) => title === study)) patient.studies.unshift({ title: study, branches: [] })
    patient.studies.find(({ title }) => title === study)?.branches.push({ input, jobs: matching })
  }
  return [...patients.values()].reverse()
}

/** The ids of a tree, from the top down. */
export const idsOf = (tree: readonly Patient[]): string[] =>
  tree
    .flatMap(({ studies }) => studies.flatMap(({ branches }) => branches))
    .flatMap(({ input, jobs }) => [input.id, ...jobs.map(({ id }) => id)])
