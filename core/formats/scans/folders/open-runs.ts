import { openArray, openStack, type ArrayChoice } from '../../arrays/open-array'
import type { StoredArray } from '../../arrays/stored-array'
import type { Files } from '../../files'
import { meanFrame, type Views } from '../views'
import { runName, type Run } from './runs'

export const openRun = (files: Files, run: Run, choice?: ArrayChoice): Promise<StoredArray> =>
  run.length === 1 && !/[*?]/.test(run[0])
    ? openArray(files, run[0], choice)
    : openStack(files, run, runName(run), choice)

/** Runs taken before and after the scan count alike. */
export async function meanOfRuns(files: Files, runs: readonly Run[], views: Views): Promise<Float32Array | undefined> {
  if (runs.length === 0) return undefined
  const total = new Float32Array(views.rows * views.columns)
  for (const run of runs)
    (await meanFrame(await openRun(files, run), views)).forEach((value, at) => (total[at] += value / runs.length))
  return total
}
