import { InputError } from '../../base/errors'
import type { Attributes } from '../../data/result/origin'
import { sampleBytes, samplesOf, type SampleType } from '../arrays/samples'
import { baseName, type Files, type SourceFile } from '../files'
import { textIn } from '../text/decode'
import { unwrapPtd } from './ptd'
import { isInterfile, isPtd } from './recognise'
import { refuseUnreadPet } from './unread-formats'

/** Interfile's keys ignore letter case, spaces, underscores and their marks. */
const keyOf = (text: string): string => text.toLowerCase().replaceAll(/[\s_!%]/g, '')

const TYPES: Partial<Record<string, SampleType>> = {
  signedinteger1: 'int8',
  signedinteger2: 'int16',
  signedinteger4: 'int32',
  unsignedinteger1: 'uint8',
  unsignedinteger2: 'uint16',
  unsignedinteger4: 'uint32',
  float4: 'float32',
  shortfloat4: 'float32',
  float8: 'float64',
  longfloat8: 'float64',
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i

/** The "key := value" lines of a header. Where a method takes several keys, the first that has a value counts. */
export class Header {
  readonly name: string
  /** The DICOM header of a .ptd. */
  readonly attributes?: Attributes
  private readonly ownData?: SourceFile
  private readonly values = new Map<string, string>()

  constructor(
    private readonly files: Files,
    file: SourceFile,
  ) {
    this.name = file.name
    const ptd = !isInterfile(file) && isPtd(file) ? unwrapPtd(file) : undefined
    if (!ptd && !isInterfile(file)) {
      refuseUnreadPet(file, true)
      throw new InputError(
        `${file.name} is no Interfile header, which starts with "!INTERFILE :=". Name the header, not its data.`,
      )
    }
    this.attributes = ptd?.attributes
    this.ownData = ptd?.data
    for (const [key, value] of Object.entries(ptd?.keys ?? {})) if (value) this.values.set(keyOf(key), value)
    for (const line of (ptd?.text ?? textIn(file)).replaceAll('\\\n', '').split('\n')) {
      const [statement] = line.split(';', 1)
      const at = statement.indexOf(':=')
      const value = statement.slice(at + 2).trim()
      if (at > 0 && value) this.values.set(keyOf(statement.slice(0, at)), value)
    }
  }

  /** A copy in which some keys have other values. */
  with(changes: Readonly<Record<string, number>>): Header {
    const changed = Object.entries(changes).map(([key, value]) => [keyOf(key), String(value)] as const)
    return Object.assign(Object.create(Header.prototype), this, { values: new Map([...this.values, ...changed]) })
  }

  refuse(cause: string): never {
    throw new InputError(`${this.name} cannot be used: ${cause}.`)
  }

  text(...keys: string[]): string | undefined {
    return keys.map((key) => this.values.get(keyOf(key))).find((value) => value !== undefined)
  }

  /** A value from a fixed list, in the form of a key. */
  word(...keys: string[]): string {
    return keyOf(this.text(...keys) ?? '')
  }

  /** For keys that end in a varying part, such as a time zone. */
  textStartingWith(start: string): string | undefined {
    return [...this.values].find(([key]) => key.startsWith(keyOf(start)))?.[1]
  }

  numbers(...keys: string[]): number[] | undefined {
    const text = this.text(...keys)
    const listed = text?.startsWith('{') ? text.replaceAll(/[{}]/g, '').split(',') : text && [text.replace(',', '.')]
    if (!listed) return undefined
    if (listed.every((item) => NUMBER.test(item.trim().slice(0, 64)) && Number.isFinite(Number(item))))
      return listed.map(Number)
    return this.refuse(`"${keys.find((key) => this.text(key))}" must be a number, not "${text?.slice(0, 40)}"`)
  }

  number(...keys: string[]): number | undefined {
    return this.numbers(...keys)?.[0]
  }

  /** Writers put 0 or -1 for what they do not know. */
  positive(...keys: string[]): number | undefined {
    return keys.map((key) => this.number(key)).find((value) => value !== undefined && value > 0)
  }

  /** A whole number from 1 to `most`. */
  count(key: string, most: number, fallback?: number): number {
    const value = this.number(key) ?? fallback ?? this.refuse(`"${key}" is missing`)
    if (Number.isInteger(value) && value >= 1 && value <= most) return value
    return this.refuse(`"${key}" must be a whole number from 1 to ${most}, not ${value}`)
  }

  offset(set = 1): number {
    const offset = this.number(`data offset in bytes[${set}]`, ...(set === 1 ? ['data offset in bytes'] : [])) ?? 0
    return Number.isInteger(offset) && offset >= 0 ? offset : this.refuse(`its data cannot start at byte ${offset}`)
  }

  /** A header that was copied from another machine may still name that machine's folder. */
  dataFile(): SourceFile {
    if (this.ownData) return this.ownData
    const given = this.text('name of data file') ?? this.refuse('"name of data file" is missing')
    try {
      return this.files.open(this.files.beside(this.name, given))
    } catch (error) {
      if (baseName(given) === given) throw error
      return this.files.open(this.files.beside(this.name, baseName(given)))
    }
  }

  /** Checks that the data file holds `length` samples from byte `offset`, and returns what reads runs of them. */
  samples(length: number, offset = this.offset()): (first: number, count: number) => ArrayLike<number> {
    const size = this.count('number of bytes per pixel', 8)
    const type =
      TYPES[this.word('number format') + size] ??
      this.refuse(
        `its number format, "${this.text('number format') ?? ''}" of ${size} bytes, is not one that Sinoptic reads`,
      )
    // Interfile's default is big-endian.
    const bigEndian = this.word('imagedata byte order') !== 'littleendian'
    const file = this.dataFile()
    const needed = offset + length * sampleBytes(type)
    if (needed > file.size) {
      throw new InputError(
        `${file.name} is cut short: ${baseName(this.name)} describes ${needed} bytes, and it has ${file.size}. Copy it again from its source.`,
      )
    }
    return (first, count) => samplesOf(file.read(offset + first * size, count * size), type, bigEndian)
  }
}

/** Templates have no data, and some name themselves as their data. */
export function absentData(header: Header): string | undefined {
  try {
    return !header.attributes && header.dataFile().name === header.name
      ? `${header.name} is a template: it describes a scanner, and has no data.`
      : undefined
  } catch (error) {
    if (error instanceof InputError) return `${header.name} has no data. ${error.message}`
    throw error
  }
}
