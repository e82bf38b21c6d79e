import { contradicts, shareId, type Person } from '../../core/data/result/person'
import type { Destination } from './destination'
import { describePatient } from './files/patient'
import { openPacs } from './open-pacs'
import type { Pacs, SeriesMatch } from './pacs'

/** A send does not wait longer than this for a PACS that is slow to search. */
const PATIENCE_MS = 8000

/** Someone else under the ID that images are about to be filed under. */
export interface IdConflict {
  readonly ours: Person
  readonly other: Person
  readonly where: 'workspace' | 'destination'
}

/** Undefined if the PACS cannot be asked, for whatever reason: many take images but allow no search. */
async function asking<Answer>(destination: Destination, ask: (pacs: Pacs, signal: AbortSignal) => Promise<Answer>) {
  const signal = AbortSignal.timeout(PATIENCE_MS)
  return openPacs(destination)
    .then((pacs) => ask(pacs, signal))
    .catch(() => undefined)
}

/** The IDs are compared here, since a PACS may ignore the key or read wildcards into it. */
function conflictsAmong(patients: readonly Person[], known: readonly Person[], where: IdConflict['where']) {
  return patients.flatMap((ours) => {
    const others = known.filter((other) => shareId(ours, other) && contradicts(ours, other))
    const distinct = new Map(others.map((other) => [describePatient(other), other])).values()
    return [...distinct].map(({ patientName, patientId, birthDate, sex }) => ({
      ours,
      other: { patientName, patientId, birthDate, sex },
      where,
    }))
  })
}

/** Looks each patient's ID up among those `here` and at the destination. */
export async function checkIds(patients: readonly Person[], here: readonly Person[], destination: Destination) {
  const there: Person[] = []
  let answered = true
  for (const patientId of new Set(patients.flatMap(({ patientId }) => patientId.trim() || []))) {
    const found = await asking(destination, (pacs, signal) => pacs.findStudies({ patientId }, { signal }))
    if (!(answered = found !== undefined)) break
    there.push(...(found?.matches ?? []))
  }
  const conflicts = [...conflictsAmong(patients, there, 'destination'), ...conflictsAmong(patients, here, 'workspace')]
  return { conflicts, answered }
}

export const seriesAt = async (destination: Destination, studyUid: string): Promise<SeriesMatch[]> =>
  (await asking(destination, (pacs, signal) => pacs.findSeries(studyUid, { signal })))?.matches ?? []

export const UNASKED = 'The PACS could not be searched, so the patient ID was not checked there.'
