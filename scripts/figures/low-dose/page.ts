import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../../../electron/paths'
import { sections, type Measure } from '../page'
import { doseSeries } from './dose'
import { resolution } from './resolution'
import { transmission } from './transmission'

const HEADING = '## Measured figures'

const INTRODUCTION = `${HEADING}

\`npm run figures -- low-dose\` measures these on the CPU, from simulated scans at one energy, and rewrites the rest of this
page. None of the papers' data are public, so compare directions and sizes, not digits.
`

export async function writeLowDoseFigures(): Promise<void> {
  let againstDose = ''
  const mpg: Measure = async (device) => {
    const { text, figure } = await doseSeries(device)
    againstDose = text
    return figure
  }
  const figures = await sections([mpg, transmission, resolution], '###')
  const path = join(ROOT, 'docs', 'low-dose.md')
  writeFileSync(path, readFileSync(path, 'utf8').split(HEADING)[0] + [INTRODUCTION, againstDose, ...figures].join('\n'))
}
