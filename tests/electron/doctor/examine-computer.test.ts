import { expect, test, vi } from 'vitest'
import { examineComputer } from '../../../electron/doctor/examine-computer'
import { reconstructKnownPhantom } from '../../../electron/doctor/known-phantom'
import { withoutPaths } from '../../../electron/doctor/without-paths'
import { openBackend } from '../../../electron/engine/open-backend'
import { reportText } from '../../../electron/shared/computer'
import { openDevice } from '../../support/devices'

vi.mock('../../../electron/pacs/key-store', () => ({ SYSTEM_KEY_STORE: { get: async () => undefined } }))

test('a device that computes wrongly fails its check', async () => {
  const { backend: cpu } = await openDevice('cpu')
  const filter = cpu.filterColumns.bind(cpu)
  cpu.filterColumns = (id, taps) =>
    filter(
      id,
      taps.map((tap) => 1.03 * tap),
    )
  expect(await reconstructKnownPhantom(cpu)).toMatchObject({ outcome: 'failed' })
})

test('a card that cannot be reached gives way to the CPU, with its cause and no folder', async () => {
  const openGpu = () => Promise.reject(new Error('The driver broke in /home/ann/Doe John/x.so'))
  const backend = await openBackend('auto', openGpu)
  await backend.close()
  expect(backend).toMatchObject({ kind: 'cpu', warnings: [expect.stringContaining('The driver broke')] })
  const report = await examineComputer('gpu', undefined, openGpu)
  expect(report).toMatchObject({ passed: false })
  expect(reportText(report)).toMatch(/^Jobs cannot run.*\nChoose another device.$/m)
  expect(report.checks[0].detail).toMatch(/The driver broke in <a path>$/)
})

test.each([
  ['in C:\\Users\\Ann Lee\\Doe John\\a.dll, sadly', 'in <a path>'],
  ['\\\\?\\D:\\Ann\\a.node', '<a path>'],
  ["from 'file:///home/ann/a.js'", "from 'file:<a path>"],
  ['/opt/ann/app/dist/a.node: bad; also /opt/ann/apples', '<Sinoptic>/dist/a.node: bad; also <a path>'],
  ['5 mg/ml on Intel(R)/Xe', '5 mg/ml on Intel(R)/Xe'],
])('%s loses its folders', (text, rest) => {
  expect(withoutPaths(text, { Sinoptic: '/opt/ann/app', settings: '/opt/ann/.config' })).toBe(rest)
})
