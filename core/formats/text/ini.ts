import { InputError } from '../../base/errors'
import type { SourceFile } from '../files'
import { textIn } from './decode'
import { numberInText } from './table'

/** Capitals, spaces and punctuation differ between a maker's own models. */
const plain = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('μ', 'u')
    .replaceAll(/[^\p{L}\d]/gu, '')

const unquoted = (text: string): string => text.trim().replace(/^"(.*)"$/, '$1')

/** Lines of key=value under [sections]. A key is named as "Section.Key", or alone for the first section that has it. */
export class IniFile {
  readonly name: string
  private readonly entries: { section: string; key: string; value: string; line: number }[] = []

  constructor(file: SourceFile) {
    this.name = file.name
    let section = ''
    for (const [index, text] of textIn(file).split('\n').entries()) {
      const line = unquoted(text)
      const sign = line.indexOf('=')
      if (line.startsWith('[') && sign < 0) section = plain(line.split(']')[0])
      else if (sign > 0 && !/^[;#]/.test(line)) {
        const value = unquoted(line.slice(sign + 1).split(/\s[;#]/)[0])
        this.entries.push({ section, key: plain(line.slice(0, sign)), value, line: index + 1 })
      }
    }
  }

  private entry(path: string) {
    const [key, section] = path.split('.').map(plain).reverse()
    const named = this.entries.filter((entry) => entry.key === key && (section ?? entry.section) === entry.section)
    const [first] = named
    const rival = named.find((entry) => entry.section === first.section && entry.value !== first.value)
    if (rival) {
      throw new InputError(
        `Lines ${first.line} and ${rival.line} of ${this.name} give different values for "${path}". Remove the wrong one.`,
      )
    }
    return first?.value ? first : undefined
  }

  text(path: string): string | undefined {
    return this.entry(path)?.value
  }

  /** A unit may follow the number. */
  number(path: string): number | undefined {
    const entry = this.entry(path)
    if (!entry) return undefined
    const value = numberInText(entry.value.slice(0, 60).replace(/\s*(mm|[uµμ]m|kvp?|deg|°)$/i, ''), this.name)
    if (Number.isFinite(value)) return value
    throw new InputError(
      `Line ${entry.line} of ${this.name} has "${entry.value.slice(0, 40)}" for "${path}", where a number belongs.`,
    )
  }

  required(path: string): number {
    const value = this.number(path)
    if (value === undefined) throw new InputError(`${this.name} gives no "${path}". It may be cut short.`)
    return value
  }

  positive(path: string): number {
    const value = this.required(path)
    if (value <= 0) throw new InputError(`${this.name}: "${path}" cannot be ${value}: it must be above 0.`)
    return value
  }
}
