import { isPlainView } from '../../electron/shared/job-kinds'
import type { Job } from '../../electron/shared/state'
import { formatDuration } from '../format'
import type { IconName } from '../ui/icons'

export const STATUS_ICONS: Record<Job['status'], IconName | undefined> = {
  queued: 'waiting',
  running: undefined,
  done: 'image',
  failed: 'error',
  cancelled: 'stopped',
  interrupted: 'warning',
}

const WORDS = { queued: 'Waiting for its turn', failed: 'Failed', cancelled: 'Cancelled', interrupted: 'Interrupted' }

export const percentDone = ({ progress }: Job): number =>
  progress?.total ? Math.floor((100 * progress.done) / progress.total) : 0

export function statusLine(job: Job): string {
  const { status, progress, exports } = job
  if (job.sent) return exports.length > 0 ? 'Sent and exported' : 'Sent'
  if (status === 'done')
    return exports.length > 0 ? 'Exported' : isPlainView(job.recipe) ? 'The scanner’s images' : 'Not sent yet'
  if (status !== 'running') return WORDS[status]
  if (progress?.heldBytes) return 'Waiting for room on the disk'
  if (job.stopping) return 'Stopping…'
  if (progress?.resuming) return 'Resuming…'
  if (!progress?.done) return 'Preparing…'
  if (progress.done >= progress.total) return 'Finishing…'
  const left = progress.secondsLeft === undefined ? '' : ` · about ${formatDuration(progress.secondsLeft)} left`
  return `${percentDone(job)}%${left}`
}
