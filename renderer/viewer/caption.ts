import { isDynamic } from '../../core/data/result/frames'
import { marksAt, type Cut, type Mark } from '../../core/data/result/marks'
import { suvCaptions } from '../../core/data/result/suv-basis'
import { studyMoment, type Identity } from '../../electron/shared/identity'
import { isPlainView } from '../../electron/shared/job-kinds'
import { identityOfInput, identityOfJob } from '../../electron/shared/known-patients'
import type { Input, Job } from '../../electron/shared/state'
import { joined } from '../../electron/shared/wording'

/** What the corners of every view say of whose image it is, and of how far it can be trusted. */
export interface Caption {
  readonly patient?: Identity['patient']
  /** The study's date and the technique. */
  readonly facts: readonly string[]
  readonly marks: readonly Mark[]
  readonly suv?: ReturnType<typeof suvCaptions>
}

const factsOf = ({ study, exposure, slices }: Identity, asScanned: boolean) =>
  [study ? studyMoment(study) : '', exposure ?? '', (asScanned && slices) || ''].filter(Boolean)

export function captionOfInput(input: Input, asScanned: boolean, marks = input.scan?.marks ?? []): Caption {
  const identity = identityOfInput(input)
  return { patient: identity.patient, facts: factsOf(identity, asScanned), marks }
}

/** `shown` are all the results in the view. With a `cut`, their marks are those of that one slice. */
export function captionOfJob(job: Job, input: Input, shown: readonly Job[], cut?: Cut): Caption {
  const marks = shown.flatMap(({ result }) =>
    cut ? marksAt(result?.marks ?? [], result?.gaps, cut) : (result?.marks ?? []),
  )
  const identity = identityOfJob(job, input)
  const { suv: basis, maps } = shown.findLast(({ result }) => result?.suv)?.result ?? {}
  // Each frame has its own uptake time, which its title gives.
  const suv = maps && isDynamic(maps) ? { ...basis!, uptakeMinutes: undefined } : basis
  return {
    patient: identity.patient,
    facts: factsOf(identity, isPlainView(job.recipe) && shown.every(({ recipe }) => isPlainView(recipe))),
    marks: [...new Map(marks.map((mark) => [mark.label, mark])).values()],
    suv: suv && suvCaptions(suv),
  }
}

/** Enough to tell a series from the patient's others: "2024-03-05 09:28 · Series 3 · CT AC". */
export function seriesTitle(input: Input): string {
  const { study, seriesNumber } = identityOfInput(input)
  return joined(study && studyMoment(study), seriesNumber !== undefined && `Series ${seriesNumber}`, input.name)
}
