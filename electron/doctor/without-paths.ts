import { ROOT } from '../files/paths'
import { settingsFolder } from '../settings/folder'

const PATH_ONWARDS = /(?<![\w)>])(?:[A-Za-z]:[\\/]|\\\\|~?\/)\S.*/g

/**
 * A folder's name may be a user's or a patient's. Sinoptic's own two folders hold only its own names, and get a label.
 * Any other path may hold spaces, so nothing tells where it ends, and the rest of its line goes with it.
 */
export function withoutPaths(text: string, own = { Sinoptic: ROOT, settings: settingsFolder() }): string {
  const longestFirst = Object.entries(own).sort(([, a], [, b]) => b.length - a.length)
  return longestFirst
    .reduce(
      (said, [label, folder]) => said.replaceAll(`${folder}/`, `<${label}>/`).replaceAll(`${folder}\\`, `<${label}>\\`),
      text,
    )
    .replace(PATH_ONWARDS, '<a path>')
}
