import { elementOf, type Element } from './elements'

/** How much there is of each element: atoms in a formula, or shares of the mass. */
export type Amounts = ReadonlyMap<Element, number>

const TOKEN = /([A-Z][a-z]?|[()[\]])(\d*\.\d+|\d+)?/y
const CLOSING: Readonly<Record<string, string>> = { '(': ')', '[': ']' }

export function addAmounts(total: Map<Element, number>, more: Amounts, times: number): void {
  for (const [element, amount] of more) total.set(element, (total.get(element) ?? 0) + amount * times)
}

/** The atoms of a formula such as Ca10(PO4)6(OH)2 or Cd0.9Zn0.1Te, or undefined if it is none. Letter case matters. */
export function parseFormula(formula: string): Amounts | undefined {
  const text = formula.normalize('NFKC')
  const groups = [{ closedBy: '', atoms: new Map<Element, number>() }]
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length;) {
    const match = TOKEN.exec(text)
    if (!match) return undefined
    const [symbol, count] = [match[1], Number(match[2] ?? 1)]
    const element = elementOf(symbol)
    const { closedBy, atoms } = groups[groups.length - 1]
    if (!(count > 0 && count < 1e9)) return undefined
    if (element) addAmounts(atoms, new Map([[element, 1]]), count)
    else if (CLOSING[symbol] && !match[2]) groups.push({ closedBy: CLOSING[symbol], atoms: new Map() })
    else if (symbol === closedBy && atoms.size > 0) {
      groups.pop()
      addAmounts(groups[groups.length - 1].atoms, atoms, count)
    } else return undefined
  }
  return groups.length === 1 && groups[0].atoms.size > 0 ? groups[0].atoms : undefined
}

export const massesOf = (atoms: Amounts): Amounts =>
  new Map([...atoms].map(([element, count]) => [element, count * element.weight]))

export const sameAtoms = (a: Amounts, b: Amounts): boolean =>
  a.size === b.size && [...a].every(([element, count]) => b.get(element) === count)
