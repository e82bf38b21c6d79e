import { rounded, sum } from '../../base/numbers'
import type { CorrectionRecord } from '../../data/result/result'

export const noMetal = (hu: number): CorrectionRecord => ({
  summary: `Nothing reads over ${hu} HU, so no metal was corrected.`,
  threshold: hu,
  millilitres: 0,
})

/** The record of the part with the most metal, and the volume in all. */
export function allMetal(records: readonly CorrectionRecord[]): CorrectionRecord {
  const volumes = records.map(({ millilitres }) => Number(millilitres))
  return { ...records[volumes.indexOf(Math.max(...volumes))], millilitres: rounded(sum(volumes), 3) }
}
