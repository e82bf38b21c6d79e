// A warning that knows its cure ends with the flags for it. So it stays one sentence in reports and on the command
// line, and the app makes a button of its end.

/** The settings that put right what a file states. They hold for one scan only. */
export const CURE_SETTINGS = ['kind', 'reverse', 'axis', 'roll', 'rings'] as const

export type Cure = Partial<Record<(typeof CURE_SETTINGS)[number], string | number | boolean>>

const LEAD = ' To correct it, use'
const ENDING = new RegExp(`${LEAD}((?: --set (?:${CURE_SETTINGS.join('|')})=[\\w.-]+)+)$`)

/** No full stop follows, which would be copied with the last flag. */
export function withCure(sentence: string, cure: Cure): string {
  const flags = Object.entries(cure).map(([key, value]) => ` --set ${key}=${value}`)
  return sentence + LEAD + flags.join('')
}

/** A warning without its flags, and the settings that they stand for. */
export function cureIn(warning: string): { text: string; cure?: Record<string, string> } {
  const found = ENDING.exec(warning)
  if (!found) return { text: warning }
  const pairs = found[1].split(' --set ').slice(1)
  return { text: warning.slice(0, found.index), cure: Object.fromEntries(pairs.map((pair) => pair.split('='))) }
}
