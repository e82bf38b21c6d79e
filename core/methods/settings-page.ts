import { allowedValues, defaultValue } from '../base/setting-text'
import type { Setting } from '../base/settings'
import { CATALOGUE, COMMON, modalityMark, ownSettings } from './catalogue'

const INTRODUCTION = `# Settings

Give a setting as \`--set KEY=VALUE\`, or in the app's form. \`sinoptic methods\` prints the same list, and \`npm run docs\`
makes this page from the same source.
`

function section(heading: string, summary: string, settings: [string, Setting][]): string {
  const rows = settings.map(
    ([key, setting]) => `| \`${key}\` | ${allowedValues(setting)} | ${defaultValue(setting)} | ${setting.help} |`,
  )
  return [
    `## ${heading}`,
    '',
    summary,
    '',
    ...(rows.length > 0 ? ['| Setting | Values | Default | Meaning |', '|---|---|---|---|', ...rows, ''] : []),
  ].join('\n')
}

/** docs/methods/settings.md */
export function settingsPage(): string {
  return [
    INTRODUCTION,
    ...CATALOGUE.map((entry) =>
      section(`\`${entry.name}\`${modalityMark(entry)}: ${entry.title}`, entry.summary, ownSettings(entry)),
    ),
    section(COMMON.title, COMMON.summary, Object.entries(COMMON.settings)),
  ].join('\n')
}
