import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { bearsOnValues, REMARKS } from '../../../core/data/result/remarks'
import { ROOT } from '../../../electron/files/paths'
import { matches, ruleFor } from '../../../electron/shared/rules'

const chest = {
  ...{ modality: 'CT', stations: ['CT-EAST', 'SOMATOM1'], seriesDescription: 'CHEST  3.0  Br40' },
  ...{ kernel: 'Br40d\\3', thickness: 0.625 },
}

test.each([
  [{}, true],
  [{ modality: 'ct', seriesDescription: 'chest 3.0*' }, true],
  [{ modality: 'PT' }, false],
  [{ seriesDescription: 'chest' }, false],
  [{ seriesDescription: '(chest)*' }, false],
  [{ station: 'ct-*' }, true],
  [{ station: 'somatom?' }, true],
  [{ station: 'CT-WEST' }, false],
  [{ kernel: 'br40d' }, true],
  [{ kernel: 'B70*' }, false],
  [{ thickness: 0.63 }, true],
  [{ thickness: 0.6 }, false],
  [{ thickness: { max: 1 } }, true],
  [{ thickness: { min: 1, max: 3 } }, false],
])('%j takes the chest: %s', (when, takes) => expect(matches(when, chest)).toBe(takes))

test('the first rule wins, what is not stated fits no condition, and no rule takes our own results', () => {
  const rules = [
    { when: { thickness: { max: 1 } } },
    { when: { kernel: 'B*' } },
    { when: { modality: 'PET' } },
    { when: {} },
  ]
  const place = (facts) => rules.indexOf(ruleFor(rules, { ...chest, ...facts }))
  const unstated = { thickness: undefined, kernel: undefined }
  expect([{}, { thickness: undefined }, { ...unstated, modality: 'PT' }, unstated, { own: true }].map(place)).toEqual([
    0, 1, 2, 3, -1,
  ])
})

test('each remark is still worded so where it is made, and any other warning bears on the values', () => {
  const filesWith = (text: string) =>
    execFileSync('grep', ['-rlF', text, 'core', 'electron'], { cwd: ROOT, encoding: 'utf8' })
  expect(REMARKS.filter((start) => filesWith(start).trim().split('\n').length < 2)).toEqual([])
  expect(['Metal was corrected. Detail…', '1 slice is missing'].map(bearsOnValues)).toEqual([false, true])
})
