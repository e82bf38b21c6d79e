import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../../../electron/paths'
import { sections } from '../page'
import { admmEm, interiorPoint } from './convergence'
import { pnpg } from './pnpg'
import { recovery } from './recovery'
import { lp, spiral } from './spiral'
import { yttrium } from './yttrium'

const HEADING = '## Measured figures'

const INTRODUCTION = `${HEADING}

\`npm run figures -- pet\` measures everything below on the CPU, and rewrites this part of the page. Every scan is
simulated. The papers' objects and data are not public, so ours are look-alikes: compare directions and sizes, not digits.
Work is counted in pairs of one forward and one back projection of the whole scan, which is the cost of one EM iteration.
`

/** Rewrites the last part of docs/pet-methods.md. */
export async function writePetFigures(): Promise<void> {
  const path = join(ROOT, 'docs', 'pet-methods.md')
  const [manual] = readFileSync(path, 'utf8').split(HEADING)
  const figures = await sections([yttrium, admmEm, interiorPoint, spiral, lp, pnpg], '###')
  const body = await recovery()
  writeFileSync(path, manual + [INTRODUCTION, body, ...figures].join('\n'))
}
