import { METHODS } from '.'
import { DECOMPOSE } from '../materials/images/settings'
import { PET_METHODS } from '../pet/methods'
import type { Method } from './method'
import { allowedValues, defaultValue } from './reference'

export type Entry = Pick<Method, 'name' | 'title' | 'summary' | 'settings'> & { readonly modality: 'CT' | 'PET' }

const entryFor =
  (modality: Entry['modality']) =>
  ({ name, title, summary, settings }: Omit<Entry, 'modality'>): Entry => ({ name, modality, title, summary, settings })

/** Every method, and `decompose`, as plain data. */
export const CATALOGUE: readonly Entry[] = [
  ...[...METHODS, DECOMPOSE].map(entryFor('CT')),
  ...PET_METHODS.map(entryFor('PET')),
]

/** A name may be that of a CT method and of a PET method. The scan decides which runs. */
export const modalityMark = ({ modality }: Pick<Entry, 'modality'>): string => (modality === 'PET' ? ' (PET)' : '')

const INTRODUCTION = `# Settings

Give a setting as \`--set KEY=VALUE\`, or in the app's form. \`sinoptic methods\` prints the same list, and \`npm run docs\`
makes this page from the same source.
`

/** docs/settings.md */
export function settingsPage(): string {
  const sections = CATALOGUE.map(({ name, modality, title, summary, settings }) => {
    const rows = Object.entries(settings).map(
      ([key, setting]) => `| \`${key}\` | ${allowedValues(setting)} | ${defaultValue(setting)} | ${setting.help} |`,
    )
    return [
      `## \`${name}\`${modalityMark({ modality })}: ${title}`,
      '',
      summary,
      '',
      ...(rows.length > 0 ? ['| Setting | Values | Default | Meaning |', '|---|---|---|---|', ...rows, ''] : []),
    ].join('\n')
  })
  return [INTRODUCTION, ...sections].join('\n')
}
