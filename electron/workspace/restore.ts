import { mark, marksOf } from '../../core/data/result/marks'
import { isPending } from '../shared/job-kinds'
import type { Input, Job, ResultInfo } from '../shared/state'
import { discardUnusedCopies, relocated } from './copies'
import { INPUT_FILE, JOB_FILE, SUMMARY_FILE } from './formats'
import { resultFolder } from './save-records'
import type { RecordFile, VolumeCache, Workspace } from './workspace'

function readAll<Content extends { created: number }>(
  workspace: Workspace,
  cache: VolumeCache,
  file: RecordFile<Content>,
) {
  const found = workspace.list(cache).map((id) => ({ id, held: workspace.read(workspace.folderOf(cache, id), file) }))
  const records = found.flatMap(({ id, held }) => (typeof held === 'object' ? [{ ...held, id }] : []))
  return {
    records: records.sort((a, b) => a.created - b.created),
    whole: found.every(({ held }) => held !== 'damaged'),
  }
}

/** The first release stored no marks, and said these things only in its warnings. */
function withMarks(result: ResultInfo): ResultInfo {
  if (result.marks) return result
  const says = (pattern: RegExp) => result.warnings.some((sentence) => pattern.test(sentence))
  const marks = marksOf({
    simulated: result.simulated,
    marks: {
      lossy: says(/compressed with loss/),
      pixelSizeUnknown: says(/no pixel size/),
      shifted: says(/onto a rectangular grid/),
    },
  })
  return {
    ...result,
    marks: says(/gap is interpolated|unevenly spaced, with gaps/) ? [...marks, mark('interpolated')] : marks,
  }
}

function withOutcome(workspace: Workspace, job: Job): Job {
  const summary = workspace.read(resultFolder(workspace, job.id), SUMMARY_FILE)
  if (job.status === 'cancelled') return job
  if (typeof summary === 'object')
    return { ...job, ...summary, result: withMarks(summary.result), status: 'done', error: undefined }
  if (job.status === 'done')
    return { ...job, status: 'failed', error: 'Its result is missing or damaged. Run it again.' }
  return isPending(job) ? { ...job, status: 'interrupted' } : job
}

/** What earlier runs left. A job whose scan's record is lost gets a stand-in for it, so that its result can be reached. */
export function restore(workspace: Workspace): { inputs: Input[]; jobs: Job[]; standIns: Input[] } {
  const { records, whole } = readAll(workspace, 'inputs', INPUT_FILE)
  const inputs = records.map((input) => ({ ...input, source: relocated(workspace, input.source), stale: true }))
  const jobs = readAll(workspace, 'jobs', JOB_FILE).records.map((job) => withOutcome(workspace, job))
  const lost = new Set(jobs.map(({ inputId }) => inputId).filter((id) => !inputs.some((input) => input.id === id)))
  const error = 'The record of this scan is lost. Its results are whole. Open the scan again to make more.'
  const sources = inputs.map(({ source }) => source)
  if (whole) discardUnusedCopies(workspace, workspace.list('copies'), sources)
  return {
    inputs,
    jobs,
    standIns: [...lost].map((id) => ({ id, source: '', name: 'Unknown scan', created: 0, error })),
  }
}
