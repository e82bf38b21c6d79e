import { Command } from 'commander'
import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { addSimulate } from '../../../electron/cli/simulate'
import { addSpectrum } from '../../../electron/cli/spectrum'
import { scratchFolder } from '../../support/scratch'

let folder
beforeEach(() => void vi.stubEnv('SINOPTIC_HOME', (folder = scratchFolder())))
afterEach(() => {
  vi.unstubAllEnvs()
  vi.restoreAllMocks()
})

/** Runs a command line, in which ~ stands for the scratch folder, and gives what it printed. */
async function sinoptic(line) {
  const printed = vi.spyOn(console, 'log').mockImplementation(() => {})
  vi.spyOn(console, 'error').mockImplementation(() => {})
  const program = new Command().exitOverride().configureOutput({ writeErr() {} })
  addSpectrum(program)
  addSimulate(program)
  await program.parseAsync(
    line.split(' ').map((word) => word.replace('~', folder)),
    { from: 'user' },
  )
  return printed.mock.lastCall[0]
}

const spectrum = async (options) => JSON.parse(await sinoptic(`spectrum ${options} --json`))

test('the text lists each filter', async () => {
  const text = await sinoptic('spectrum --kvp 120 --anode w --filter al:2,5 --filter CU:0.1mm')
  expect(text).toMatch(/120 kV, W anode[^]*2\.5 mm al .*keV[^]*0\.1 mm CU .*mm Al/)
})

test('a fitted beam is saved, and comes back as a preset', async () => {
  const fitted = await spectrum('--kvp 100 --anode-angle 9 --filter Al:1 --fit-hvl 5 --save Mine')
  expect(fitted.halfValueLayerAl).toBeCloseTo(5, 2)
  expect((await spectrum('--preset mine')).fluence).toEqual(fitted.fluence)
  expect((await spectrum('--preset mine --kvp 80')).beam).toEqual({ ...fitted.beam, kVp: 80 })
})

test.each([
  ['keV,photons\n40,3\n100,1\n', 'utf8'],
  ['\ufeffSpektrum\r\n40,0;1,5\r\n100,0;0,5\r\n', 'utf16le'],
  ['# Röhre\n  40  3e2\n 100  1e2', 'latin1'],
  ['2\n40,3\n100,1\n7\n', 'utf8'],
])('a spectrum is imported from %j', async (text, encoding) => {
  writeFileSync(join(folder, 'tube.csv'), text, { encoding })
  expect((await spectrum('--spectrum ~/tube.csv')).meanEnergy).toBeCloseTo(55)
})

test.each([
  ['spectrum', /--kvp/],
  ['spectrum --kvp 80 --filter Al', /Al:2.5/],
  ['spectrum --kvp 80 --filter Al:-1', /not negative/],
  ['spectrum --kvp 80 --filter coper:1', /Did you mean "copper"/],
  ['spectrum --spectrum ~/none.csv', /none.csv/],
  ['simulate hed --out ~/scan', /Did you mean "head"/],
  ['simulate iodine-vials --kvp 100 --out ~/scan', /same beam/],
  ['simulate water --photons 1,000 --out ~/scan', /plain number/],
  ['simulate water --views 0 --out ~/scan', /--views/],
])('"%s" is refused', async (line, message) => {
  await expect(sinoptic(line)).rejects.toThrow(message)
  expect(existsSync(join(folder, 'scan'))).toBe(false)
})

test.each(['40,3\n#N/A,2\n80,1', '40,3\n60,n/a\n80,1', '40,3\n60,1,200\n80,1'])(
  'the table %j is refused',
  async (text) => {
    writeFileSync(join(folder, 'tube.csv'), text)
    await expect(spectrum('--spectrum ~/tube.csv')).rejects.toThrow(/tube.csv/)
  },
)

test('a phantom file becomes a scan that NumPy reads', async () => {
  const phantom = {
    format: 'sinoptic-phantom/1',
    shapes: [{ material: 'water', radii: [50, 25, 10] }],
    geometry: { type: 'parallel', columns: 9, rows: 3 },
    channels: [{ beam: { spectrum: [[60, 1]] } }],
  }
  writeFileSync(join(folder, 'own.json'), JSON.stringify(phantom))
  const scan = JSON.parse(readFileSync(await sinoptic('simulate ~/own.json --out ~/scan --views 4 --no-noise'), 'utf8'))
  expect(scan.geometry.angles).toEqual({ start: 0, step: 90 })
  const script = "import numpy as n; print(n.log(n.load('flat.npy') / n.load('counts.npy'))[:, 1, 4].tolist())"
  const integrals = JSON.parse(
    execFileSync('/usr/bin/python3', ['-c', script], { cwd: join(folder, 'scan') }).toString(),
  )
  expect(integrals).toEqual([50, 100, 50, 100].map((mm) => expect.closeTo(mm * 0.02059, 2)))
})

test('a simulated water phantom is read back, and gives its filtration', async () => {
  writeFileSync(join(folder, 'bowtie.csv'), '0,1\n6,5\n13,25\n')
  await sinoptic('simulate water --out ~/scan --views 32 --filter Al:4 --bowtie Al:~/bowtie.csv')
  const { fit } = await spectrum('--fit-water ~/scan/scan.json --filter Al:7')
  expect(fit.addedAl).toBeCloseTo(-3, 1)
})
