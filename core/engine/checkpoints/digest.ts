const PRIME = 0x9e3779b1

function mix(lane: number, word: number): number {
  const product = Math.imul((lane + Math.imul(word, 0x85ebca77)) | 0, PRIME)
  return product ^ (product >>> 15)
}

const number = new Float64Array(1)
const numberWords = new Int32Array(number.buffer)

/** A running hash of plain data, quick enough for every value of a scan. It tells change, not forgery. */
export class Digest {
  private lanes = [1, 2, 3, 4]

  add(value: unknown): this {
    if (value instanceof Float32Array) {
      this.addWords(new Int32Array(value.buffer, value.byteOffset, value.length))
    } else if (typeof value === 'object' && value !== null) {
      const items = Object.values(value)
      for (const item of items) this.add(item)
      this.addWord(items.length)
    } else if (typeof value === 'number') {
      // The bits of a NaN may differ from run to run.
      number[0] = Number.isNaN(value) ? Infinity : value
      this.addWord(numberWords[0])
      this.addWord(numberWords[1])
    } else {
      for (const letter of `${value}\0`) this.addWord(letter.codePointAt(0)!)
    }
    return this
  }

  get word(): number {
    return this.lanes.reduce(mix)
  }

  get text(): string {
    return this.lanes.map((lane) => (lane >>> 0).toString(16).padStart(8, '0')).join('')
  }

  private addWord(word: number): void {
    this.lanes.push(mix(this.lanes.shift()!, word))
  }

  private addWords(words: Int32Array): void {
    // Unless each is plainly an integer from the start, the loop boxes it.
    let a = this.lanes[0] | 0
    let b = this.lanes[1] | 0
    let c = this.lanes[2] | 0
    let d = this.lanes[3] | 0
    const end = words.length & ~3
    for (let at = 0; at < end; at += 4) {
      a = mix(a, words[at])
      b = mix(b, words[at + 1])
      c = mix(c, words[at + 2])
      d = mix(d, words[at + 3])
    }
    this.lanes = [a, b, c, d]
    for (const word of words.subarray(end)) this.addWord(word)
    this.addWord(words.length)
  }
}
