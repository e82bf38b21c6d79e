import { isPending } from '../shared/job-kinds'
import type { Session } from './session'

/** Far shorter than any system's idle time. */
const LOOK_EVERY_MS = 1000
/** A send that has failed this often in a row may wait for days. */
const MOST_FAILURES = 5

/** Keeps the computer from sleeping, and gives the function that lets it sleep again. */
export type KeepAwake = () => () => void

export const isWorking = ({ jobs, exports, pacs: { state }, receiving }: Session): boolean =>
  jobs.all.some(isPending) ||
  exports.running > 0 ||
  state.retrievals.some(({ inputId, error }) => inputId === undefined && error === undefined) ||
  state.entries.some(
    ({ state, failures }) => state === 'sending' || (state === 'waiting' && failures < MOST_FAILURES),
  ) ||
  receiving.summary.on

/** Holds the computer awake during a job, an export, a retrieve or a send, and while the receiving node is on. */
export function stayAwakeForWork(session: Session, keepAwake: KeepAwake): void {
  let letSleep: (() => void) | undefined
  setInterval(() => {
    if (isWorking(session)) return void (letSleep ??= keepAwake())
    letSleep?.()
    letSleep = undefined
  }, LOOK_EVERY_MS).unref()
}
