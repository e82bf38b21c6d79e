import { expect, test } from 'vitest'
import { isWorking } from '../../../electron/session/stay-awake'

const working = ({ jobs = [], running = 0, retrievals = [], entries = [], on = false }) =>
  isWorking({
    jobs: { all: jobs },
    exports: { running },
    pacs: { state: { retrievals, entries } },
    receiving: { summary: { on } },
  } as never)

test('each kind of work keeps the computer awake, and what is over or stuck does not', () => {
  const busy = [
    ...[{ jobs: [{ status: 'queued' }] }, { running: 1 }, { retrievals: [{}] }, { on: true }],
    ...[{ entries: [{ state: 'sending', failures: 9 }] }, { entries: [{ state: 'waiting', failures: 1 }] }],
  ]
  expect(busy.filter((state) => !working(state))).toEqual([])
  const entries = [
    { state: 'waiting', failures: 5 },
    ...['sent', 'paused', 'refused'].map((state) => ({ state, failures: 0 })),
  ]
  expect(working({ jobs: [{ status: 'done' }], retrievals: [{ inputId: 'a' }, { error: 'No.' }], entries })).toBe(false)
})
