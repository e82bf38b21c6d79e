import { METHODS } from '.'
import { DECOMPOSE } from '../materials/images/settings'
import type { Method } from './method'
import { allowedValues, defaultValue } from './reference'

export type Entry = Pick<Method, 'name' | 'title' | 'summary' | 'settings'>

/** Every method, and `decompose`, as plain data. */
export const CATALOGUE: readonly Entry[] = [...METHODS, DECOMPOSE].map(({ name, title, summary, settings }) => ({
  name,
  title,
  summary,
  settings,
}))

const INTRODUCTION = `# Settings

Give a setting as \`--set KEY=VALUE\`, or in the app's form. \`sinoptic methods\` prints the same list, and \`npm run docs\`
makes this page from the same source.
`

/** docs/settings.md */
export function settingsPage(): string {
  const sections = CATALOGUE.map(({ name, title, summary, settings }) => {
    const rows = Object.entries(settings).map(
      ([key, setting]) => `| \`${key}\` | ${allowedValues(setting)} | ${defaultValue(setting)} | ${setting.help} |`,
    )
    return [
      `## \`${name}\`: ${title}`,
      '',
      summary,
      '',
      '| Setting | Values | Default | Meaning |',
      '|---|---|---|---|',
      ...rows,
      '',
    ].join('\n')
  })
  return [INTRODUCTION, ...sections].join('\n')
}
