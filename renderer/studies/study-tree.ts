import { groupBy } from '../../core/base/group-by'
import { plainText, type Person } from '../../core/data/result/person'
import { nameLine, patientLine, studyMoment } from '../../electron/shared/identity'
import { identityOfInput } from '../../electron/shared/known-patients'
import { hasRow } from '../../electron/shared/series-images'
import type { Input, Job } from '../../electron/shared/state'
import { timePointsOf } from '../../electron/shared/time-points'
import { joined } from '../../electron/shared/wording'
import { formatDay } from '../format'

export interface Branch {
  readonly input: Input
  /** Those of a series in time, from `input` on. Otherwise it alone. */
  readonly timePoints: readonly Input[]
  readonly jobs: readonly Job[]
}

export interface Study {
  readonly key: string
  readonly title: string
  readonly branches: Branch[]
}

export interface Patient {
  readonly key: string
  readonly title: string
  /** Absent for scans that name nobody. */
  readonly person?: Person
  readonly studies: Study[]
}

function patientOf(input: Input): Omit<Patient, 'studies'> {
  const { scan } = input
  const person = scan?.simulated ? undefined : identityOfInput(input).patient
  if (person) {
    const key = JSON.stringify([person.patientName, person.patientId, person.birthDate ?? ''])
    return { key, title: nameLine(person), person }
  }
  const title = scan?.simulated ? 'Simulated scans' : scan?.series ? 'No name' : 'Raw scans'
  return { key: title, title }
}

function studyOf(input: Input): Omit<Study, 'branches'> {
  const { scan, created } = input
  const { study } = identityOfInput(input)
  if (study && !scan?.simulated) {
    const title = joined(studyMoment(study), study.description, study.accession && `Accession ${study.accession}`)
    return { key: study.uid || title, title: title || 'Study with no date' }
  }
  const title = scan?.series?.study ?? (scan?.simulated || !created ? '' : `Opened ${formatDay(created)}`)
  return { key: title, title }
}

function wordsOf(input: Input): string {
  const { title, person } = patientOf(input)
  const { name, source, scan } = input
  const named = person ? [patientLine(person), person.birthDate] : [title]
  return plainText([...named, studyOf(input).title, name, source, scan?.series?.images, scan?.modality].join(' '))
}

const jobWords = ({ title, recipe, filing, label }: Job) =>
  plainText([title, recipe.method, label?.description, filing?.patientName, filing?.patientId].join(' '))

const numberOf = ({ input }: Branch) => identityOfInput(input).seriesNumber ?? Number.MAX_SAFE_INTEGER

function momentOf({ branches }: Study): string {
  const { study } = identityOfInput(branches[0].input)
  return study ? studyMoment(study) : ''
}

/**
 * Patients, studies, series and results that hold every word of `search`. The latest opened patient comes first, then
 * the latest study, and series follow their numbers.
 */
export function studyTree(inputs: readonly Input[], jobs: readonly Job[], search: string): Patient[] {
  const words = plainText(search).split(/\s+/).filter(Boolean)
  const jobsOf = groupBy(jobs, ({ inputId }) => inputId)
  const patients = new Map<string, Patient>()
  for (const input of inputs) {
    const timePoints = timePointsOf(input, inputs)
    if (timePoints[0] !== input) continue
    const own = words.length > 0 ? timePoints.map(wordsOf).join(' ') : ''
    const missing = words.filter((word) => !own.includes(word))
    const matching = timePoints.flatMap((one) => {
      const made = jobsOf.get(one.id) ?? []
      return made.filter((job) => hasRow(job, one, made) && missing.every((word) => jobWords(job).includes(word)))
    })
    if (missing.length > 0 && matching.length === 0) continue
    const [named, study] = [patientOf(input), studyOf(input)]
    const earlier = patients.get(named.key)
    // Some of a patient's series may leave the sex out.
    const patient = earlier?.person?.sex ? earlier : { ...named, studies: earlier?.studies ?? [] }
    patients.delete(named.key)
    patients.set(named.key, patient)
    if (!patient.studies.some(({ key }) => key === study.key)) patient.studies.unshift({ ...study, branches: [] })
    patient.studies.find(({ key }) => key === study.key)?.branches.push({ input, timePoints, jobs: matching })
  }
  for (const { studies } of patients.values()) {
    studies.sort((a, b) => momentOf(b).localeCompare(momentOf(a)))
    for (const { branches } of studies) branches.sort((a, b) => numberOf(a) - numberOf(b))
  }
  return [...patients.values()].reverse()
}

/** The ids of a tree, from the top down. */
export const idsOf = (tree: readonly Patient[]): string[] =>
  tree
    .flatMap(({ studies }) => studies.flatMap(({ branches }) => branches))
    .flatMap(({ input, jobs }) => [input.id, ...jobs.map(({ id }) => id)])
