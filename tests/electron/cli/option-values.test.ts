import { expect, test } from 'vitest'
import { resolveSettings } from '../../../core/base/settings'
import { strengthSetting } from '../../../core/methods/shared/common'
import { MATERIAL_SETTINGS } from '../../../core/methods/spectral/settings'
import { parseSetting } from '../../../electron/cli/option-values'

const SCHEMA = { ...MATERIAL_SETTINGS, strength: strengthSetting }

function settingsOf(...flags) {
  const given = flags.reduce((earlier, flag) => parseSetting(flag, earlier), {})
  return resolveSettings(SCHEMA, given)
}

test('a setting that is given twice makes a list, and never a number with a decimal comma', () => {
  expect(settingsOf('keV=50', 'keV=70,90').keV).toEqual([50, 70, 90])
  expect(settingsOf('materials=water', 'materials=bone').materials).toEqual(['water', 'bone'])
  expect(settingsOf('strength=1,5').strength).toBe(1.5)
  expect(() => settingsOf('strength=1', 'strength=5')).toThrow(/strength must be a number/)
})
