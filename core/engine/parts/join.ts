import { groupBy } from '../../base/group-by'
import { range, sum } from '../../base/numbers'
import { allMetal } from '../../corrections/metal/records'
import type { CorrectionRecord, PartResult, Result, ResultMap } from '../../data/result/result'
import { voxelsFrom, type Voxels } from '../../device/voxels'
import { voxelCount } from '../../geometry/grid'
import { findMethod } from '../../methods'
import { calibrated } from '../ct/maps'
import { takeNotes } from '../notes'
import { sharedSlices } from './divide'

/** They are read from the parts as they are used, so that the whole need not fit in memory. */
function joinedValues(parts: readonly PartResult[], map: number): Voxels {
  const { whole } = parts[0].part
  return voxelsFrom(voxelCount(whole), (first, count) => {
    const joined = new Float32Array(count)
    for (const { maps, part } of parts) {
      const [{ values }, start] = [maps[map], part.first * whole.size[0] * whole.size[1]]
      const run = sharedSlices({ first, count }, { first: start, count: values.length })
      if (run) joined.set(values.subarray(run.first - start, run.first - start + run.count), run.first - first)
    }
    return joined
  })
}

/** Most corrections judge the whole input, and so say the same in each part. */
function joinedRecord(setting: string, parts: readonly PartResult[]): CorrectionRecord {
  const records = parts.flatMap(({ report, part }) => {
    const record = report.corrections?.[setting]
    return record ? { record, index: part.index } : []
  })
  // Metal in a scanner's images is counted slice by slice.
  if (setting === 'metal' && !parts[0].part.scale) return allMetal(records.map(({ record }) => record))
  if (groupBy(records, ({ record }) => record.summary).size === 1) return records[0].record
  return { summary: records.map(({ record, index }) => `Part ${index}: ${record.summary}`).join(' ') }
}

/** The whole from all of a job's parts, in their order. What takes every slice to judge is judged here. */
export function joinParts(parts: readonly PartResult[]): Result {
  const [{ part, ...first }] = parts
  const reports = parts.map(({ report }) => report)
  const { notes, warnings, corrections } = takeNotes({})
  reports.flatMap((report) => report.warnings).forEach(notes.warn)
  for (const setting of new Set(reports.flatMap((report) => Object.keys(report.corrections ?? {}))))
    notes.record(setting, joinedRecord(setting, parts))
  if (part.findings) {
    const findings = parts.flatMap((one) => one.part.findings ?? [])
    findMethod(first.report.method).conclude?.(findings, first.report.settings, notes)
  }
  const joined = first.maps.map((map, i): ResultMap => ({ ...map, grid: part.whole, values: joinedValues(parts, i) }))
  const { maps, waterMu } = part.scale ? calibrated(joined, part.scale, notes) : { ...first.report, maps: joined }
  const iterations = Math.max(...reports.map(({ cost }) => cost.length))
  const report = {
    ...first.report,
    waterMu,
    corrections: corrections(),
    cost: range(iterations).map((iteration) => sum(reports.map(({ cost }) => cost[iteration] ?? 0))),
    seconds: sum(reports.map(({ seconds }) => seconds)),
    resumedAt: undefined,
    warnings: [...warnings],
  }
  return { ...first, maps, report }
}

/** A part as a result by itself, to look at. */
export function partAlone({ part, ...result }: PartResult): Result {
  const { origin, report, maps } = result
  const { size, centre } = maps[0].grid
  const interpolatedSlices = origin?.marks?.interpolatedSlices
    ?.map((slice) => slice - part.first)
    .filter((slice) => slice >= 0 && slice < size[2])
  return {
    ...result,
    derivation: `${result.derivation} Part ${part.index} of ${part.count}.`,
    origin: origin?.marks ? { ...origin, marks: { ...origin.marks, interpolatedSlices } } : origin,
    report: part.scale ? { ...report, centre } : report,
  }
}
