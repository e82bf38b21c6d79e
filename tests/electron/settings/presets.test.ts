import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { massAttenuation } from '../../../core/physics/attenuation'
import { findMaterial, setUserMaterials } from '../../../core/physics/materials'
import { deletePreset, findPreset, listPresets, savePreset } from '../../../electron/settings/presets'
import { loadUserMaterials } from '../../../electron/settings/user-materials'
import { scratchFolder } from '../../support/scratch'

let home
beforeEach(() => void vi.stubEnv('SINOPTIC_HOME', (home = scratchFolder())))
afterEach(() => {
  vi.unstubAllEnvs()
  setUserMaterials([])
})

test('presets are saved, replaced and deleted', () => {
  savePreset('Röntgen 2', { kVp: 90 })
  savePreset('röntgen-2', { kVp: 95 })
  expect(listPresets().filter(({ builtIn }) => !builtIn)).toHaveLength(1)
  expect(findPreset('RÖNTGEN 2').beam).toEqual({ kVp: 95 })
  expect(readdirSync(home)).toEqual(['presets.json'])
  deletePreset('Röntgen 2')
  expect(() => findPreset('Röntgen 2')).toThrow(/no preset/)
  expect(() => deletePreset('CT 120 kV')).toThrow(/built-in/)
  expect(() => savePreset('ct 120 kv', { kVp: 90 })).toThrow(/built-in/)
  expect(() => savePreset('Too high', { kVp: 900 })).toThrow(/300 kV/)
})

test.each(['{"format": "sinop', '', 'null', '{"format":"sinoptic-presets/2"}', '{"format":"sinoptic-presets/1"}'])(
  'a presets file that reads %j is reported and kept',
  (text) => {
    writeFileSync(join(home, 'presets.json'), text)
    expect(() => savePreset('Mine', { kVp: 90 })).toThrow(/presets.json cannot be used/)
    expect(readFileSync(join(home, 'presets.json'), 'utf8')).toBe(text)
  },
)

const store = (materials, encoding = 'utf8') =>
  writeFileSync(
    join(home, 'materials.json'),
    `\ufeff${JSON.stringify({ format: 'sinoptic-materials/1', materials })}`,
    {
      encoding,
    },
  )

test.each(['utf8', 'utf16le'])("the user's materials join the library: %s", (encoding) => {
  store([{ name: 'Saline', density: 1.005, massFractions: { water: 99.1, NaCl: 0.9 } }], encoding)
  expect(() => findMaterial('saline')).toThrow(/unknown/)
  loadUserMaterials()
  const expected = 0.991 * massAttenuation('water', 40) + 0.009 * massAttenuation('halite', 40)
  expect(massAttenuation('saline', 40)).toBeCloseTo(expected, 10)
})

test.each([
  [{ name: 'Water', density: 1, formula: 'H2O' }, /is taken/],
  [{ name: 'Mine', density: 1, formula: 'Qq2' }, /cannot be read/],
  [{ name: 'Mine', density: 1, massFractions: { watr: 1 } }, /Did you mean "water"/],
  [{ name: 'Mine', density: 1 }, /either formula or massFractions/],
  [{ name: 'Mine', density: 1200, formula: 'H2O' }, /g\/ml/],
])('a faulty material is reported with its file: %#', (entry, message) => {
  store([entry])
  expect(loadUserMaterials).toThrow(message)
  expect(loadUserMaterials).toThrow(/materials.json/)
})

test('a materials file may hold comments, and be saved in Windows’ Western code page', () => {
  const entry = '{ "name": "Lösung", "density": 1.1, "formula": "H2O" }, // weighed by us'
  writeFileSync(
    join(home, 'materials.json'),
    `{ "format": "sinoptic-materials/1", "materials": [${entry}\n] }`,
    'latin1',
  )
  expect(loadUserMaterials()).toMatchObject([{ name: 'Lösung', density: 1.1 }])
})
