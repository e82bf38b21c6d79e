import { join } from 'node:path'
import { readStored } from '../settings/stored-json'
import type { Person } from '../../core/data/result/person'
import { patientsIn } from '../shared/known-patients'
import { INPUT_FILE, JOB_FILE } from './formats'
import { recordIds, workspaceFolder, type RecordFile, type VolumeCache } from './workspace'

function readable<Content extends object>(cache: VolumeCache, file: RecordFile<Content>): Content[] {
  const folder = join(workspaceFolder(), cache)
  return recordIds(folder).flatMap((id) => {
    try {
      return readStored<Content | undefined>({ ...file, empty: undefined }, join(folder, id)) ?? []
    } catch {
      // The app reports damaged records.
      return []
    }
  })
}

/** Everybody in the app's workspace. It only reads, so the app may be running. */
export const storedPatients = (): Person[] => patientsIn(readable('inputs', INPUT_FILE), readable('jobs', JOB_FILE))
