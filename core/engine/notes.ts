import { defined } from '../base/records'
import type { Settings } from '../base/settings'
import type { Log } from '../corrections/correction'
import type { Notes } from '../data/problem'
import type { CorrectionRecord } from '../data/result/result'

/** Gathers what a job has to say, for its report. `given` are the settings that it starts with. */
export function takeNotes(given: Readonly<Record<string, unknown>>) {
  const settings = defined(given) as Settings
  const warnings = new Set<string>()
  const records = new Map<string, CorrectionRecord | (() => CorrectionRecord)>()
  const notes: Log & Notes = {
    warn: (sentence) => void warnings.add(sentence),
    chose: (chosen) => void Object.assign(settings, chosen),
    record: (setting, record) => void records.set(setting, record),
  }
  const corrections = () =>
    Object.fromEntries(
      [...records].map(([setting, record]) => [setting, typeof record === 'function' ? record() : record]),
    )
  return { notes, settings, warnings, corrections }
}
