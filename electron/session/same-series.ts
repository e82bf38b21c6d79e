import type { Found } from '../workers/tasks/describe-scan'
import type { ScanDescription } from '../shared/state'

/** Both claim to be one series of one patient. */
export const claimSameSeries = (a?: ScanDescription, b?: ScanDescription): boolean =>
  a?.series !== undefined && a.series.id === b?.series?.id && a.series.patientKey === b.series.patientKey

const imagesOf = ({ listing }: Found) =>
  listing?.entry.files.flatMap(({ instanceUid, frames }) =>
    frames.map((frame) => instanceUid && `${instanceUid} ${frame}`),
  ) ?? []

/** A copy with a corrected header or other pixels keeps its UIDs, and must not pass for the old one. */
const contentOf = ({ scan, listing }: Found) =>
  JSON.stringify([scan.name, scan.identity, scan.marks, scan.thumbnail, scan.grid, listing?.entry.suv?.values])

/** Whether `fresh` adds nothing to what is listed, holds all of it and more, or is other images under the same UID. */
export function compareSeries(listed: Found, fresh: Found): 'known' | 'fuller' | 'other' {
  const [old, now] = [listed, fresh].map((found) => new Set(imagesOf(found)))
  const within = (some: typeof old, all: typeof old) => [...some].every((image) => image && all.has(image))
  if (old.size === now.size) return within(now, old) && contentOf(listed) === contentOf(fresh) ? 'known' : 'other'
  return within(now, old) ? 'known' : within(old, now) ? 'fuller' : 'other'
}
