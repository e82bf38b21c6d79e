import { fork } from 'node:child_process'
import { built } from '../paths'
import type { Launcher, WorkerMessage } from './protocol'

export const launchInNode: Launcher = (assignment, { onMessage, onExit }) => {
  const child = fork(built('solver.cjs'), {
    serialization: 'advanced',
    execArgv: [],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  })
  child.on('message', (message) => onMessage(message as WorkerMessage))
  child.on('exit', onExit)
  // A process that never started has no exit to report.
  child.on('error', () => child.pid === undefined && onExit())
  if (child.connected) child.send(assignment)
  return () => void child.kill('SIGKILL')
}
