import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { resolveSettings } from '../../../../core/base/settings'
import { layoutOf } from '../../../../core/data/scan/layout'
import { protocolsFor } from '../../../../core/engine/protocols/offers'
import { namedProtocol, protocolText } from '../../../../core/engine/protocols/protocol-file'
import { TASKS } from '../../../../core/engine/protocols/tasks'
import { METHODS } from '../../../../core/methods'
import { PET_METHODS } from '../../../../core/methods/pet'
import { describeScan } from '../../../../electron/workers/tasks/describe-scan'
import { sinoptic } from '../../../support/command-line'
import { writeDiscScan } from '../../../support/disc-scan'
import { scanner } from '../../../support/scans'
import { scratchFolder } from '../../../support/scratch'

const namesFor = (subject, saved?) => protocolsFor(subject, saved).map(({ name }) => name)
const described = async (source: string) => (await describeScan({ source }))[0].scan

test.each([
  ['CT', METHODS, ['projections', 'tomosynthesis']],
  ['PET', PET_METHODS, ['emission']],
])('every %s method has a protocol, whose settings it accepts', (_, methods, kinds) => {
  const choices = TASKS.filter((task) => kinds.some((data) => task.suits({ data, sampling: 0, counts: true }))).flatMap(
    (task) => task.choices,
  )
  expect(methods.map(({ name }) => name).filter((name) => !choices.some(({ method }) => method === name))).toEqual([])
  for (const { method, settings = {} } of choices.filter(({ method }) => method !== 'decompose')) {
    expect(() => resolveSettings(methods.find(({ name }) => name === method).settings, settings)).not.toThrow()
  }
})

test('a scan is offered only what suits it, with the likeliest first', async () => {
  const [single, dual, breast, pet] = await Promise.all(
    ['water', 'iodine-vials', 'breast', 'pet-body'].map((name) => described(`phantom:${name}`)),
  )
  expect(namesFor(single).slice(0, 3)).toEqual(['Standard', 'Reduce beam hardening', 'Low dose'])
  expect(namesFor(single).filter((name) => /Iodine|Few|PET|Y-90|Tomo|View/.test(name))).toEqual([])
  expect(namesFor(dual)).toContain('Iodine map')
  expect(namesFor(breast)).toEqual(['Tomosynthesis', 'Standard'])
  expect(namesFor(pet).slice(0, 3)).toEqual(['PET', 'PET, less noise', 'Y-90'])

  const withViews = (views: number, arc: number) => ({
    ...single,
    layout: layoutOf(scanner({ columns: 512 }), [{ angles: range(views).map((view) => (view * arc) / views) }]),
  })
  expect(namesFor(withViews(40, 360))[0]).toBe('Few views')
  expect(namesFor(withViews(400, 90))[0]).toBe('Few views')
  expect(namesFor(withViews(180, 360)).indexOf('Few views')).toBeGreaterThan(0)

  const own = [
    { name: 'Mine', modality: 'CT', method: 'dual-energy' },
    { name: 'For PET', modality: 'PET', method: 'pnpg' },
  ]
  expect([single, dual, pet].map((scan) => namesFor(scan, own).filter((name) => /Mine|For PET/.test(name)))).toEqual([
    [],
    ['Mine'],
    ['For PET'],
  ])
})

test('a protocol reads back as it was written', () => {
  const protocol = {
    name: 'Zoë’s "thin"',
    modality: 'PET',
    method: 'osem',
    settings: { subsets: 4, scatter: 'off' },
    voxel: [2, 2, 3],
    units: 'suv',
  }
  expect(namedProtocol(Buffer.from(`\ufeff${protocolText(protocol)}`, 'utf16le'), 'x.json')).toEqual(protocol)
})

test('the command line runs a task by its name, and says which suit a scan', () => {
  const folder = scratchFolder()
  const run = (name: string) =>
    sinoptic(folder, 'reconstruct', writeDiscScan(folder), '--protocol', name, '--size', '32,32,1', '--out', 'out')
  expect(run('Iodine map')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/two or more spectra.*Standard; /),
  })
  expect(run('Low doze').stderr).toMatch(/Did you mean "?Low dose/)
  expect(run('low DOSE').status).toBe(0)
  expect(JSON.parse(readFileSync(join(folder, 'out', 'report.json'), 'utf8')).method).toBe('adaptive-filter')
})

test('a setting that only another of a task’s methods has chooses that method', () => {
  const folder = scratchFolder()
  const flags = ['--protocol', 'Low dose', '--set', 'iterations=1', '--size', '32,32,1', '--out', 'out']
  expect(sinoptic(folder, 'reconstruct', writeDiscScan(folder), ...flags).status).toBe(0)
  expect(JSON.parse(readFileSync(join(folder, 'out', 'report.json'), 'utf8')).method).toBe('pwls')
})

test('with a known beam every task corrects for water, itself or by its method', async () => {
  const scan = await described('phantom:water-bone')
  for (const { method, settings } of protocolsFor(scan).flatMap(({ recipes }) => recipes))
    expect(settings?.linearise ?? METHODS.find(({ name }) => name === method).polychromatic, method).toBe(true)
  const unknown = protocolsFor({ ...scan, layout: { ...scan.layout, beam: false } })
  expect(unknown[0].recipes[0]).toEqual({ method: 'fbp' })
})
