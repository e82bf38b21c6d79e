import { ESLint } from 'eslint'
import { expect, test } from 'vitest'
import { ROOT } from '../../../electron/files/paths'

const eslint = new ESLint({ cwd: ROOT })

async function complaints(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath })
  return messages.filter(({ ruleId }) => ruleId === 'sinoptic/layers').map(({ message }) => message)
}

test.each([
  ['core/costs/a.ts', "import type { A } from '../solvers/sirt'", /costs lies below core\/solvers/],
  ['core/base/numerics/a.ts', "export * from '../../geometry/grid'", /base lies below core\/geometry/],
  ['core/data/a.ts', "await import('../engine/reconstruct')", /data lies below core\/engine/],
  ['core/extras/a.ts', '', /one of its layers/],
  ['electron/shared/a.ts', "import '../session/session'", /circle: shared > session > .*shared/],
  ['renderer/ui/a.ts', "import '../shell/AppWindow.vue'", /circle: ui > shell > .*ui/],
])('%s may not have %j', async (file, code, message) => {
  expect(await complaints(file, code)).toEqual([expect.stringMatching(message)])
})

test.each([
  ['core/solvers/a.ts', "import '../costs/subsets'"],
  ['core/methods/ct/a.ts', "import '../shared/common'"],
  ['electron/session/a.ts', "import '../shared/state'"],
])('%s may have %j', async (file, code) => {
  expect(await complaints(file, code)).toEqual([])
})
