import { expect, onTestFinished } from 'vitest'
import { Session } from '../../electron/session/session'
import { launchInNode } from '../../electron/workers/node-launcher'
import { Workspace } from '../../electron/workspace/workspace'
import { PATIENCE } from './app'
import { scratchFolder } from './scratch'

export const ENDLESS = { method: 'sirt', settings: { iterations: 5000 }, size: [128, 128, 8] } as const

/** A session on real solver processes, with a way to kill them behind its back. */
export function openSession(folder = scratchFolder()) {
  const alive = new Set<{ kill(): void }>()
  const session = new Session((assignment, { onMessage, onExit }) => {
    const worker = launchInNode(assignment, { onMessage, onExit: () => (alive.delete(worker), onExit()) })
    alive.add(worker)
    return worker
  }, new Workspace(folder))
  onTestFinished(() => session.close())
  const soon = (read) => expect.poll(read, PATIENCE)
  return {
    ...{ session, folder, alive },
    async open(source: string) {
      const { id, read } = session.inputs.open(source)
      await read
      return id
    },
    start: (inputId: string, recipe) => session.reconstructions.start({ inputId, recipe, device: 'cpu' }),
    statuses: () => session.jobs.all.map(({ status }) => status),
    underWay: (job: string) => soon(() => session.jobs.get(job).progress?.keepable).toBe(true),
    done: (job: string) => soon(() => session.jobs.get(job).error ?? session.jobs.get(job).status).toBe('done'),
  }
}
