import { rounded } from '../../../base/numbers'
import type { Attributes } from '../../../data/result/origin'
import { codeOf, firstItemOf, positiveOf } from '../values'
import { centreOfCounts, correctedSeconds, frameTimeOf } from './timing'

/** Symbol, name, mass number and half-life in seconds. */
const NUCLIDES = (
  [
    ['F', 'FLUOR', 18, 6586.2],
    ['GA', 'GALL', 68, 4062.6],
    ['C', 'CARBON', 11, 1221.8],
    ['N', 'NITRO', 13, 597.9],
    ['O', 'OXY', 15, 122.24],
    ['RB', 'RUBID', 82, 75.45],
    ['CU', 'COPPER', 61, 12020],
    ['CU', 'COPPER', 62, 580.4],
    ['CU', 'COPPER', 64, 45724],
    ['SC', 'SCAND', 44, 14551],
    ['Y', 'YTTR', 86, 53064],
    ['Y', 'YTTR', 90, 230580],
    ['ZR', 'ZIRC', 89, 282280],
    ['I', 'IODINE', 124, 360810],
    ['GE', 'GERM', 68, 2.341e7],
    ['NA', 'SODIUM', 22, 8.211e7],
  ] as const
).map(([symbol, name, mass, halfLife]) => ({
  name: `${symbol[0]}${symbol.slice(1).toLowerCase()}-${mass}`,
  pattern: new RegExp(`^(${mass}(${symbol}|${name}.*)|(${symbol}|${name}[A-Z]*)${mass}.*)$`),
  halfLife,
}))

/** Tables of half-lives differ by this much. */
const isAbout = (a: number, b: number) => Math.abs(a / b - 1) < 0.025

const OTHER_UNITS = Object.entries({ minutes: 60, hours: 3600, days: 86400, milliseconds: 0.001 })

/** Whether each Decay Factor is what this half-life gives for the frame's time. */
function fitsFactors(headers: readonly Attributes[], halfLife: number): boolean {
  return headers.every((header) =>
    [0, centreOfCounts(header, halfLife)].some(
      (rest) => Math.abs(correctedSeconds(header, halfLife) / (frameTimeOf(header) + rest) - 1) < 0.05,
    ),
  )
}

/** The header's half-life, checked against the nuclide that it names and against its decay factors. */
export function readHalfLife(headers: readonly Attributes[], drug: Attributes): { value?: number; assumed?: string } {
  const stated = positiveOf(drug.RadionuclideHalfLife)
  const code = codeOf(firstItemOf(drug.RadionuclideCodeSequence).CodeMeaning).replace(/[^A-Z\d]/g, '')
  const named = NUCLIDES.find(({ pattern }) => pattern.test(code))
  if (stated === undefined) {
    return named
      ? { value: named.halfLife, assumed: `The header gives no half-life. That of ${named.name} is used.` }
      : {}
  }
  const possible = named ? [named] : NUCLIDES
  const nuclideOf = (seconds: number) => possible.find(({ halfLife }) => isAbout(seconds, halfLife))
  if (nuclideOf(stated) || (code && !named)) return { value: stated }
  const [unit, factor = 1] = OTHER_UNITS.find(([, seconds]) => nuclideOf(stated * seconds)) ?? []
  if (unit) return { value: stated * factor, assumed: `The half-life of ${stated} is taken to be in ${unit}.` }
  if (!named)
    return { value: stated, assumed: `The half-life of ${stated} s is that of no usual PET nuclide. Check it.` }
  const clash = `The header names ${named.name}, whose half-life is ${rounded(named.halfLife)} s, but gives ${stated} s.`
  return fitsFactors(headers, named.halfLife)
    ? { value: named.halfLife, assumed: `${clash} The decay factors bear out ${named.name}, which is used.` }
    : { value: stated, assumed: `${clash} The latter is used: check it.` }
}
