import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { callsTo, outputsOf, perform } from '../../../core/device/calls'
import { openBackend } from '../../../electron/engine/open-backend'
import { built } from '../../../electron/files/paths'
import { hostBackend } from '../../../electron/workers/gpu/backend-host'
import { openRemoteBackend } from '../../../electron/workers/gpu/remote-backend'
import { openSimd } from '../../../native-gpu/simd/backend'
import { allOfSize } from '../../../native-gpu/webgpu/workgroups'
import { adaptersIn, checkAdapters, condemnAdapter } from '../../support/adapters'
import { sinoptic } from '../../support/command-line'
import { writeDiscScan } from '../../support/disc-scan'
import { scratchFolder } from '../../support/scratch'

/** The CPU posing as a card, behind a message port as in Electron. One kind of call spoils one value. */
async function opened({ wrongIn = '', value = 9, identity = 'Acme 1', software = true, onCall = undefined } = {}) {
  const real = await openSimd(built(), 1)
  const card = { calls: 0, closed: false, workgroups: undefined }
  const far = {
    ...real,
    ...callsTo((call) => {
      card.calls++
      onCall?.(call, card)
      const outcome = perform(real, call)
      if (call.kind !== wrongIn) return outcome
      for (const id of outputsOf(call)) real.write(id, 5, Float32Array.of(value))
      return outcome && outcome.then((sums) => sums.map((total) => 1.01 * total))
    }),
    name: 'Acme',
    adapter: { identity, software },
    useWorkgroups: (sizes) => (card.workgroups = sizes),
    close: () => ((card.closed = true), real.close()),
  }
  let answer
  const take = hostBackend(
    async () => far,
    (reply) => answer(structuredClone(reply)),
  )
  const line = { post: (call) => void take(structuredClone(call)), listen: (onReply) => (answer = onReply) }
  const backend = await openBackend('gpu', (options) => openRemoteBackend(line, options))
  onTestFinished(() => backend.close())
  return { ...card, kind: backend.kind, warnings: backend.warnings.join() }
}

test('an adapter is checked once for each identity and version', async () => {
  const home = checkAdapters()
  const first = await opened()
  expect(first).toMatchObject({ kind: 'gpu', warnings: '', closed: false })
  expect(await opened()).toMatchObject({ kind: 'gpu', calls: 0 })
  expect((await opened({ identity: 'Acme 2' })).calls).toBeGreaterThan(0)

  const file = adaptersIn(home)
  expect(file.format).toBe('sinoptic-adapters/1')
  file.adapters[0].version = '0.0.0-earlier'
  writeFileSync(join(home, 'adapters.json'), JSON.stringify(file))
  expect((await opened()).calls).toBe(first.calls)
})

test.each([
  ['evaluate', 'in arithmetic'],
  ['reduce', '1% in sums'],
  ['filterColumns', 'in filtering'],
  ['forward', 'in cone-beam forward projection'],
  ['back', 'in cone-beam back projection'],
  ['backFiltered', 'in filtered back projection'],
  ['backHelical', 'in helical back projection'],
  ['forwardLines', 'in PET forward projection'],
  ['backEvents', 'in list-mode back projection'],
  ['backLines', 'in PET back projection'],
  ['back', '100% or more', NaN],
])('a card that is wrong in %s gives way to the CPU, and is remembered', async (wrongIn, phrase, value = 9) => {
  checkAdapters()
  const fallback = { kind: 'cpu', closed: true, warnings: expect.stringContaining(phrase) }
  expect(await opened({ wrongIn, value })).toMatchObject(fallback)
  expect(await opened()).toMatchObject({ ...fallback, calls: 0 })
})

test('a card that fails during its check gives way to the CPU, and is tried again', async () => {
  const home = checkAdapters()
  const onCall = () => {
    throw new Error('Out of memory.')
  }
  expect(await opened({ onCall })).toMatchObject({ kind: 'cpu', warnings: expect.stringContaining('Out of memory.') })
  expect(existsSync(join(home, 'adapters.json'))).toBe(false)
  expect((await opened()).kind).toBe('gpu')
})

test('a file of a later format is named and left as it is, and the card is still checked', async () => {
  const path = join(checkAdapters(), 'adapters.json')
  const later = '{"format": "sinoptic-adapters/2"}'
  writeFileSync(path, later)
  expect(await opened()).toMatchObject({ kind: 'gpu', warnings: expect.stringContaining(path) })
  expect((await opened({ wrongIn: 'back' })).kind).toBe('cpu')
  expect(readFileSync(path, 'utf8')).toBe(later)
})

test('the trial takes the quickest size for each family, unless the gain is slight, and keeps to it', async () => {
  checkAdapters()
  let clock = 0
  const now = vi.spyOn(performance, 'now').mockImplementation(() => clock)
  onTestFinished(() => now.mockRestore())
  const quickAt = (times) => ({
    software: false,
    onCall: ({ kind }, { workgroups }) => (clock += times[kind]?.[workgroups.formula] ?? 100),
  })
  const times = { forward: { 32: 90, 128: 60 }, back: { 256: 97 }, filterColumns: { 256: 50 }, backLines: { 32: 20 } }
  const chosen = { ...allOfSize(64), forward: 128, filter: 256, lines: 32 }
  expect((await opened(quickAt(times))).workgroups).toEqual(chosen)
  expect((await opened(quickAt({ forward: { 32: 1 } }))).workgroups).toEqual(chosen)
})

test('gpu: the command line checks a real adapter, and tells of a fallback in the report and on standard error', () => {
  const home = checkAdapters()
  const scan = writeDiscScan(scratchFolder())
  function reconstruct(out: string) {
    const { status, stderr } = sinoptic(home, 'reconstruct', scan, '--method', 'fbp', '--device', 'gpu', '--out', out)
    expect(status, stderr).toBe(0)
    return { stderr, ...JSON.parse(readFileSync(join(home, out, 'report.json'), 'utf8')) }
  }
  expect(reconstruct('sound').device).toBe('gpu')
  condemnAdapter(home)
  const { device, warnings, stderr } = reconstruct('condemned')
  expect(device).toBe('cpu')
  expect(warnings[0]).toMatch(/computed on the CPU.*7% in sums/)
  expect(stderr).toContain(`Warning: ${warnings[0]}`)
})
