import { SaxesParser } from 'saxes'
import { InputError, messageOf } from '../../../base/errors'
import type { SourceFile } from '../../files'
import { checkLimit, checkNesting } from '../../limits'
import { textIn } from '../../text/decode'
import { numberInText } from '../../text/table'

const DEFAULTS = {
  GantryAngle: 0,
  OutOfPlaneAngle: 0,
  InPlaneAngle: 0,
  SourceToIsocenterDistance: NaN,
  SourceToDetectorDistance: 0,
  SourceOffsetX: 0,
  SourceOffsetY: 0,
  ProjectionOffsetX: 0,
  ProjectionOffsetY: 0,
  RadiusCylindricalDetector: 0,
}

/** Millimetres and degrees. */
export type RtkView = typeof DEFAULTS

const KEYS = new Map(Object.keys(DEFAULTS).map((key) => [key.toLowerCase(), key as keyof RtkView]))

/** Values outside a projection hold for all. The parser expands no entity and follows no reference. */
export function readRtkViews(file: SourceFile): RtkView[] {
  const { name } = file
  const parser = new SaxesParser()
  const shared: Partial<RtkView> = {}
  const views: Partial<RtkView>[] = []
  const open: string[] = []
  let text = ''
  parser.on('opentag', (tag) => {
    checkNesting(name, open.push(tag.name.toLowerCase()))
    if (open.at(-1) === 'projection') checkLimit(name, views.push({}), 'views', 'views')
    text = ''
  })
  parser.on('text', (part) => (text += part))
  parser.on('closetag', () => {
    const key = KEYS.get(open.pop()!)
    if (!key) return
    const value = numberInText(text.trim(), name)
    if (!Number.isFinite(value))
      throw new InputError(
        `Line ${parser.line} of ${name} has "${text.trim().slice(0, 40)}" for ${key}, where a number belongs.`,
      )
    const holder = open.includes('projection') ? views.at(-1)! : shared
    holder[key] = value
  })
  const xml = textIn(file).trim()
  try {
    parser.write(xml).close()
  } catch (error) {
    if (error instanceof InputError) throw error
    throw new InputError(`${name} is cut short or is not valid XML, at line and column ${messageOf(error)}`)
  }
  if (views.length === 0) throw new InputError(`${name} lists no projections.`)
  return views.map((view) => ({ ...DEFAULTS, ...shared, ...view }))
}
