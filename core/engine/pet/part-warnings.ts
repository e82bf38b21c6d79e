import { groupBy } from '../../base/group-by'
import { listed } from '../../base/names'

export type PartKind = 'Frame' | 'Bed'

/** Each warning once, with the parts that it is about. Those that differ only in their figures count as one. */
export function gathered(kind: PartKind, byPart: readonly (readonly string[])[]): string[] {
  const all = byPart.flatMap((sentences, part) => sentences.map((sentence) => ({ sentence, number: part + 1 })))
  return [...groupBy(all, ({ sentence }) => sentence.replaceAll(/\d[\d.,e+]*/g, '0')).values()].flatMap((alike) => {
    const [{ sentence, number }, ...others] = alike
    const numbers = [...new Set(others.map((other) => other.number))].filter((other) => other !== number)
    if (alike.length === byPart.length && others.every((other) => other.sentence === sentence)) return sentence
    const own = alike.filter((other) => other.number === number)
    const likewise = numbers.length > 0 ? ` (and likewise ${listed(numbers.map(String))})` : ''
    return own.map((one) => `${kind} ${number}${likewise}: ${one.sentence}`)
  })
}
