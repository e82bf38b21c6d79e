import { InputError } from '../../base/errors'
import { range, sum } from '../../base/numbers'
import { latin, viewOf } from '../bytes'
import { reading, type SourceFile } from '../files'
import { checkLimit, checkNesting, LIMITS } from '../limits'
import { unpacked } from '../unpack'
import { sampleBytes, samplesOf, type SampleType } from './samples'
import { checkShape, columnMajorStrides, heldArray, product } from './stored-array'
import { SMALL_ARRAY, type Variable } from './variables'

// MATLAB's level 5 format, which its versions 6 and 7 write: tagged elements that nest.

const SAMPLES: Record<number, SampleType | undefined> = {
  ...{ 1: 'int8', 2: 'uint8', 3: 'int16', 4: 'uint16', 5: 'int32', 6: 'uint32', 7: 'float32', 9: 'float64' },
  ...{ 12: 'int64', 13: 'uint64', 16: 'uint8', 17: 'uint16', 18: 'uint32' },
}
const TAG = { matrix: 14, compressed: 15, utf8: 16 }
const CLASS = { cell: 1, structure: 2, text: 4, firstNumeric: 6, lastNumeric: 15 }
const COMPLEX = 0x800
const HEADER_BYTES = 128

interface Element {
  readonly tag: number
  readonly bytes: Uint8Array<ArrayBuffer>
}

class MatReader {
  readonly variables: Variable[] = []
  private parts = 0

  constructor(
    private readonly name: string,
    private readonly bigEndian: boolean,
  ) {}

  readAll(bytes: Uint8Array<ArrayBuffer>): void {
    const elements = this.elements(bytes)
    // A compressed element opens with its own tag and length, so the whole claim is known before any is unpacked.
    const lengths = elements.map(({ tag, bytes }) =>
      tag === TAG.compressed ? 8 + new DataView(unpacked(bytes, 8, this.name).buffer).getUint32(4, !this.bigEndian) : 0,
    )
    checkLimit(this.name, sum(lengths), 'wholeFileBytes', 'bytes')
    elements.forEach((element, at) => {
      const [matrix] = lengths[at] > 0 ? this.elements(unpacked(element.bytes, lengths[at], this.name)) : [element]
      this.readMatrix(matrix, undefined, 0)
    })
  }

  private elements(bytes: Uint8Array<ArrayBuffer>): Element[] {
    const view = viewOf(bytes)
    const found: Element[] = []
    for (let at = 0; at < bytes.length;) {
      const word = view.getUint32(at, !this.bigEndian)
      // A small element keeps its length in the tag's upper half, and its data in the next four bytes.
      const small = word >>> 16 !== 0
      const [tag, start, length] = small
        ? [word & 0xffff, at + 4, word >>> 16]
        : [word, at + 8, view.getUint32(at + 4, !this.bigEndian)]
      if (tag === 0 || start + length > bytes.length) throw new InputError(`${this.name} is damaged or cut short.`)
      checkLimit(this.name, ++this.parts, 'entries', 'parts')
      found.push({ tag, bytes: bytes.subarray(start, start + length) })
      at = small ? at + 8 : start + (tag === TAG.compressed ? length : 8 * Math.ceil(length / 8))
    }
    return found
  }

  private samples({ tag, bytes }: Element): ArrayLike<number> {
    return samplesOf(bytes.slice(), SAMPLES[tag]!, this.bigEndian)
  }

  private readMatrix({ tag, bytes }: Element, given: string | undefined, depth: number): void {
    if (tag !== TAG.matrix || bytes.length === 0) return
    checkNesting(this.name, depth)
    const [flags, sizes, label, ...content] = this.elements(bytes)
    const kind = this.samples(flags)[0] & 0xff
    if (kind > CLASS.lastNumeric || this.samples(flags)[0] & COMPLEX) return
    const path = given ?? latin(label.bytes)
    checkLimit(this.name, sizes.bytes.length / 4, 'nesting', 'axes')
    const shape = Array.from(this.samples(sizes))
    if (kind === CLASS.cell) content.forEach((cell, index) => this.readMatrix(cell, `${path}/${index + 1}`, depth + 1))
    else if (kind === CLASS.structure) this.readFields(content, path, product(shape) > 1, depth)
    else if (kind === CLASS.text || kind >= CLASS.firstNumeric)
      this.addValues(content[0], path, shape, kind === CLASS.text)
  }

  private readFields([width, names, ...fields]: Element[], path: string, numbered: boolean, depth: number): void {
    const length = Math.max(this.samples(width)[0], 1)
    const keys = range(Math.min(Math.floor(names.bytes.length / length), fields.length)).map(
      (k) => latin(names.bytes.subarray(k * length, (k + 1) * length)).split('\0')[0],
    )
    fields.forEach((field, index) => {
      const parent = numbered ? `${path}/${Math.floor(index / keys.length) + 1}` : path
      this.readMatrix(field, `${parent}/${keys[index % keys.length]}`, depth + 1)
    })
  }

  private addValues(data: Element, path: string, shape: number[], isText: boolean): void {
    const type = SAMPLES[data.tag]
    const count = type ? data.bytes.length / sampleBytes(type) : NaN
    if (!Number.isInteger(count) || (!isText && count !== product(shape)))
      throw new InputError(`${this.name} is damaged: "${path}" does not match its size.`)
    const letters = () => Array.from(this.samples(data), (code) => String.fromCharCode(code)).join('')
    this.variables.push({
      path,
      shape: isText ? [] : shape,
      array: async () => {
        checkShape(this.name, isText ? [] : shape, true)
        return heldArray(this.name, shape, columnMajorStrides(shape), this.samples(data))
      },
      numbers: () => (isText || count > SMALL_ARRAY ? [] : Array.from(this.samples(data))),
      text: () =>
        !isText || count > SMALL_ARRAY
          ? undefined
          : data.tag === TAG.utf8
            ? new TextDecoder().decode(data.bytes)
            : letters(),
    })
  }
}

export const readMat = (file: SourceFile): Promise<Variable[]> =>
  reading(file.name, 'a MAT file', () => {
    const reader = new MatReader(file.name, latin(file.read(HEADER_BYTES - 2, 2)) === 'MI')
    if (file.size > LIMITS.wholeFileBytes)
      throw new InputError(`${file.name} is over 2 GB. Save it from MATLAB with -v7.3.`)
    reader.readAll(file.read(HEADER_BYTES, file.size - HEADER_BYTES))
    return reader.variables
  })
