import { contradicts } from '../../core/data/result/person'
import { identityOfJob } from '../../electron/shared/known-patients'
import type { Input, Job } from '../../electron/shared/state'
import type { Finished } from './layers'

const isFinished = (job: Job): job is Finished => job.result !== undefined

export const isPet = ({ result }: Finished): boolean => result.maps[0].quantity.kind === 'activity'

const isCt = ({ result }: Finished) => result.maps[0].unit === 'HU' || result.maps[0].unit === '1/mm'

/** A MIP or a minimum shows what lies anywhere in a slab, so nothing can be placed by it. */
const isProjected = ({ result, inputId }: Finished, inputs: readonly Input[]) =>
  (result.maps[0].slab?.mode ?? 'mean') !== 'mean' ||
  inputs.some(({ id, scan }) => id === inputId && scan?.series?.projected)

const isFlat = ({ result }: Finished) => result.maps[0].grid.size.includes(1)

const areAlike = (a: Finished, b: Finished) => isPet(a) === isPet(b) && isFlat(a) === isFlat(b)

/** Undefined where either names nobody. */
function sharePatient(a: Finished, b: Finished): boolean | undefined {
  const [one, other] = [a, b].map((job) => identityOfJob(job).patient)
  return one && other && one.patientId === other.patientId && !contradicts(one, other)
}

/** A position means the same in both. Some scanners and de-identifiers give many patients one frame. */
export const shareFrame = (a: Finished, b: Finished): boolean =>
  a.inputId === b.inputId ||
  (a.result.frameOfReference !== undefined &&
    a.result.frameOfReference === b.result.frameOfReference &&
    sharePatient(a, b) !== false)

const shareStudy = (a: Finished, b: Finished) => identityOfJob(a).study?.uid === identityOfJob(b).study?.uid

/** The patient's, but with positions of its own. */
export const ofAnotherStudy = (a: Finished, b: Finished): boolean =>
  sharePatient(a, b) === true && a.inputId !== b.inputId && !shareStudy(a, b)

/** Those that pass come first, and the order is otherwise kept. */
const putFirst = (jobs: Finished[], passes: (job: Finished) => boolean) =>
  jobs.sort((a, b) => Number(passes(b)) - Number(passes(a)))

const others = (job: Finished, jobs: readonly Job[]) =>
  jobs.filter(isFinished).filter(({ id, result }) => id !== job.id && result.maps[0].quantity.kind !== 'capture')

/** Results in the same frame, and like ones of the patient's other studies. Those of the same scan first, and then those of the same kind. */
export const comparable = (job: Finished, jobs: readonly Job[]): Finished[] =>
  putFirst(
    putFirst(
      others(job, jobs).filter(
        (other) => shareFrame(job, other) || (ofAnotherStudy(job, other) && areAlike(job, other)),
      ),
      (other) => areAlike(job, other),
    ),
    (other) => other.inputId === job.inputId,
  )

/** For PET, the CT that can lie under it; for CT, the PET that can lie over it. The same frame first, then the same study, then SUV or HU. */
export function fusable(
  job: Finished,
  { jobs, inputs }: { jobs: readonly Job[]; inputs: readonly Input[] },
): Finished[] {
  // A localizer shares the frame, but is no picture of any plane of the PET.
  const fuses = (pet: Finished, ct: Finished) =>
    isPet(pet) && isCt(ct) && !isProjected(ct, inputs) && (isFlat(pet) || !isFlat(ct))
  const suits = (other: Finished) => fuses(job, other) || fuses(other, job)
  const found = others(job, jobs).filter(
    (other) => suits(other) && (shareFrame(job, other) || sharePatient(job, other)),
  )
  return putFirst(
    putFirst(
      putFirst(found, ({ result }) => ['SUV', 'HU'].includes(result.maps[0].unit)),
      (other) => shareStudy(job, other),
    ),
    (other) => shareFrame(job, other),
  )
}
