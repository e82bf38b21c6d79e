/** Windows reserves these, whatever their ending. */
const DEVICE_NAME = /^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i
/** In characters, of up to four bytes each, under file systems' limit of 255 bytes. */
const LONGEST = 56

function safeName(name: string): string {
  const plain = name.normalize('NFC').replace(/[^\p{L}\p{M}\p{N}._+()-]+/gu, '-')
  const short = [...plain.replace(/^[.-]+/, '')].slice(0, LONGEST).join('')
  return short.replace(/[.-]+$/, '').replace(DEVICE_NAME, '$1_') || 'map'
}

/** Names that any file system accepts, and that differ from each other and from `taken` in more than letter case. */
export function fileNames(names: readonly string[], taken: readonly string[] = []): string[] {
  const used = new Set(taken.map((name) => name.toLowerCase()))
  return names.map(safeName).map((stem) => {
    let name = stem
    for (let copy = 2; used.has(name.toLowerCase()); copy++) name = `${stem}-${copy}`
    used.add(name.toLowerCase())
    return name
  })
}
