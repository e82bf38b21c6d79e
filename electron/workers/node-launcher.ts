import { fork } from 'node:child_process'
import { SOLVER } from '../files/paths'
import type { Launcher, WorkerMessage } from './protocol'

export const launchInNode: Launcher = (assignment, { onMessage, onExit }) => {
  const child = fork(SOLVER, {
    serialization: 'advanced',
    execArgv: [],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  })
  child.on('message', (message) => onMessage(message as WorkerMessage))
  child.on('exit', onExit)
  // A process that never started has no exit to report.
  child.on('error', () => child.pid === undefined && onExit())
  const tell = (message: object) => void (child.connected && child.send(message))
  tell(assignment)
  return { tell, kill: () => void child.kill('SIGKILL') }
}
