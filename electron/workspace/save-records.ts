import { join } from 'node:path'
import type { Input, Job } from '../shared/state'
import { INPUT_FILE, JOB_FILE } from './formats'
import type { Workspace } from './workspace'

export const resultFolder = (workspace: Workspace, jobId: string): string =>
  join(workspace.folderOf('jobs', jobId), 'result')

export const workFolder = (workspace: Workspace, jobId: string): string =>
  join(workspace.folderOf('jobs', jobId), 'work')

/** What a scan offers depends on its files and on this version, so that is found afresh and never stored. */
export function saveInput(workspace: Workspace, { id, scan, stale, ...input }: Input): void {
  // A stand-in must not replace the record that could not be read.
  if (!input.source) return
  const listed = scan && { ...scan, methods: [], layout: undefined }
  workspace.save(workspace.folderOf('inputs', id), INPUT_FILE, { ...input, scan: listed })
}

export function saveJob(workspace: Workspace, { id, progress, live, result, thumbnail, stopping, ...job }: Job): void {
  workspace.save(workspace.folderOf('jobs', id), JOB_FILE, job)
}
