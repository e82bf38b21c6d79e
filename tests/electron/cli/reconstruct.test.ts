import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { settingsPage } from '../../../core/methods/settings-page'
import { ROOT } from '../../../electron/files/paths'
import { sinoptic } from '../../support/command-line'
import { scratchFolder } from '../../support/scratch'

const SMALL = ['phantom:water-bone', '--size', '48,48,1', '--format', 'npy']
const reportIn = (folder, name) => JSON.parse(readFileSync(join(folder, name, 'report.json'), 'utf8'))
const imageIn = (folder, name) => readFileSync(join(folder, name, 'image.npy'))

test('a report, used as a protocol, gives the same image again', () => {
  const folder = scratchFolder()
  const first = ['--method', 'pwls', '--set', 'iterations=2', '--set', 'strength=3', '--units', 'mu', '--out', 'first']
  expect(sinoptic(folder, 'reconstruct', ...SMALL, ...first).status).toBe(0)
  expect(reportIn(folder, 'first')).toMatchObject({
    method: 'pwls',
    device: 'cpu',
    settings: { strength: 3, subsets: 18 },
  })
  const again = sinoptic(
    folder,
    'reconstruct',
    'phantom:water-bone',
    '--protocol',
    'first/report.json',
    '--format',
    'npy',
    '--out',
    'again',
  )
  expect(again.stderr).toBe('')
  expect(imageIn(folder, 'again').equals(imageIn(folder, 'first'))).toBe(true)
})

test('flags win over a protocol, which reads in UTF-16 and in any letter case', () => {
  const folder = scratchFolder()
  const protocol = { Method: 'FBP', Settings: { Window: 'HANN', CutOff: 0.2, Linearise: 'Yes' } }
  writeFileSync(join(folder, 'p.json'), `\ufeff${JSON.stringify(protocol)}`, 'utf16le')
  sinoptic(folder, 'reconstruct', ...SMALL, '--protocol', 'p.json', '--set', 'cutoff=0.1', '--out', 'a')
  expect(reportIn(folder, 'a').settings).toMatchObject({ window: 'hann', cutoff: 0.1, linearise: true })
  sinoptic(
    folder,
    'reconstruct',
    ...SMALL,
    '--protocol',
    'p.json',
    '--method',
    'cgls',
    '--set',
    'iterations=1',
    '--out',
    'b',
  )
  expect(reportIn(folder, 'b')).toMatchObject({ method: 'cgls', settings: { linearise: true } })
})

test('a preset replaces the scan’s beam', () => {
  const folder = scratchFolder()
  sinoptic(folder, 'reconstruct', ...SMALL, '--method', 'fbp', '--preset', 'ct 140 kv', '--out', 'a')
  expect(reportIn(folder, 'a').beams[0].kVp).toBe(140)
})

test.each([
  [['--method', 'magic'], 2, /no method "magic".*fbp/],
  [[], 2, /--method/],
  [['--method', 'fbp', '--set', 'colour=red'], 2, /no setting "colour"/],
  [['--method', 'pwls', '--set', 'iterations=-3'], 2, /iterations must be a whole number/],
  [['--method', 'fbp', '--size', '0,5,1'], 2, /512,512,1/],
  [['--method', 'fbp', '--size', '64,64,9'], 1, /one slice/],
  [['--method', 'fbp', '--size', '90000,90000,1'], 1, /too large/],
  [['--method', 'fbp', '--units', 'suv'], 1, /PET/],
  [['--method', 'pwls', '--memory', '0.5'], 1, /0.5 MiB.*would fit with/],
  [['--protocol', 'missing.json'], 1, /missing.json/],
])('%j exits with %d, a plain message and no result', (flags, status, message) => {
  const folder = scratchFolder()
  const done = sinoptic(folder, 'reconstruct', 'phantom:water', ...flags, '--out', 'result')
  expect(done.stderr).toMatch(message)
  expect(done.stderr).not.toMatch(/^\s+at /m)
  expect(done.status).toBe(status)
  expect(existsSync(join(folder, 'result'))).toBe(false)
})

test('methods lists each setting with its default or how it is chosen', () => {
  const methods = JSON.parse(sinoptic(scratchFolder(), 'methods', '--json').stdout)
  expect(methods.map(({ name }) => name)).toEqual(expect.arrayContaining(['fbp', 'sirt', 'cgls', 'pwls', 'decompose']))
  for (const { name, settings } of methods) {
    for (const [key, setting] of Object.entries(settings))
      expect(setting.default ?? setting.automatic, `${name} ${key}`).toBeDefined()
  }
})

test('docs/methods/settings.md is current: "npm run docs" remakes it', () => {
  expect(readFileSync(join(ROOT, 'docs', 'methods', 'settings.md'), 'utf8').replaceAll('\r', '')).toBe(settingsPage())
})
