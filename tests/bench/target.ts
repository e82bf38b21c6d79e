import { rounded } from '../../core/base/numbers'
import { percent } from './measure'

/** A measured speed, and what it should reach. */
export interface Target {
  readonly work: string
  readonly seconds: number
  readonly against: string
  readonly figure: number
  /** What the figure must reach, and its aim if it has one. */
  readonly goals: readonly number[]
  /** By default a ratio, which should be high. With these it should be low. */
  readonly kind?: 'cost' | 'share' | 'seconds'
  readonly accuracy: string
}

export const secondsText = (seconds: number) => `${rounded(seconds, seconds < 1 ? 2 : 3)} s`

/** A peer that is not there to be timed counts with its stated time on two cores, and the row says so. */
export function timesAsFast(seconds: number, peer: { name: string; timed?: number; stated: number }) {
  const theirs = peer.timed ?? peer.stated
  const against = `${peer.name} ${secondsText(theirs)}${peer.timed ? '' : ' (stated, not timed)'}`
  return { seconds, against, figure: theirs / seconds }
}

/** As Markdown. The figures of docs/performance.md come from here. */
export function printTargets(title: string, targets: readonly Target[]) {
  const rows = targets.map(({ work, seconds, against, figure, goals, kind, accuracy }) => {
    const text = (value: number) =>
      kind === 'share' ? percent(value) : kind === 'seconds' ? secondsText(value) : `${rounded(value, 3)}x`
    const reached = goals.filter((goal) => (kind ? figure <= goal : figure >= goal)).length
    const goal = `${kind ? 'at most' : 'at least'} ${goals.map(text).join(', aim ')}`
    const verdict = goals.length > 0 ? [goal, ['missed', 'met', 'aim met'][reached]] : ['', '']
    return [work, secondsText(seconds), against, text(figure), ...verdict, accuracy]
  })
  const head = ['Work', 'Sinoptic', 'Against', 'Figure', 'Target', 'Verdict', 'Accuracy']
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column].length)))
  console.log(`\n${title}\n`)
  for (const row of [head, widths.map((width) => '-'.repeat(width)), ...rows])
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
}
