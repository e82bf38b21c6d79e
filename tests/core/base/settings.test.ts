import { expect, test } from 'vitest'
import { resolveSettings } from '../../../core/base/settings'
import { strengthSetting } from '../../../core/methods/shared/common'

const strengthOf = (strength: unknown) => resolveSettings({ strength: strengthSetting }, { strength }).strength

test('a number may have either decimal mark, unless the comma could mark thousands', () => {
  expect(['1.5', '1,5', ' 0,250 ', '1e2'].map(strengthOf)).toEqual([1.5, 1.5, 0.25, 100])
  for (const unclear of ['1,000', '1,2,3', ' ', [1, 5]]) expect(() => strengthOf(unclear)).toThrow(/must be a number/)
})
