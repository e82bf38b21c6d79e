import type { Readable } from 'node:stream'
import { promisify } from 'node:util'
import zlib from 'node:zlib'
import yauzl, { type Entry, type Options, type ZipFile } from 'yauzl'
import { InputError } from '../../core/base/errors'
import { decodeDicomText } from '../../core/formats/dicom-in/character-sets'
import { BEST_DEFLATE, checkLimit } from '../../core/formats/limits'

/** A zip file whose members are read one at a time, into memory only. */
export class Zip {
  private constructor(
    private readonly file: ZipFile,
    readonly members: ReadonlyMap<string, Entry>,
  ) {}

  static async open(path: string): Promise<Zip> {
    // Names are never used as paths, so yauzl need not reject odd ones.
    const file = await promisify<string, Options, ZipFile>(yauzl.open)(path, { autoClose: false, decodeStrings: false })
    const members = new Map<string, Entry>()
    file.on('entry', (entry: Entry) => {
      const name = decodeDicomText(entry.fileNameRaw, '', 'UT').replaceAll('\\', '/')
      if (!name.endsWith('/')) members.set(members.has(name) ? `${name} (${members.size})` : name, entry)
    })
    try {
      checkLimit('it', file.entryCount, 'entries', 'files')
      await new Promise((resolve, reject) => file.on('end', resolve).on('error', reject))
    } catch (error) {
      file.close()
      throw error
    }
    return new Zip(file, members)
  }

  entry(name: string): Entry {
    const entry = this.members.get(name)
    if (!entry) throw new InputError('it is no longer in the zip file')
    return entry
  }

  /** The first `length` bytes. Memory grows with what really inflates, whatever size the member claims. */
  async read(name: string, length: number): Promise<Uint8Array> {
    const entry = this.entry(name)
    if (entry.isEncrypted()) throw new InputError('it is protected by a password; unpack the zip file first')
    if (entry.uncompressedSize > BEST_DEFLATE * entry.compressedSize)
      throw new InputError(`it claims ${entry.uncompressedSize} bytes, which its ${entry.compressedSize} cannot hold`)
    const stream = await promisify<Entry, Readable>(this.file.openReadStream.bind(this.file))(entry)
    const chunks: Buffer[] = []
    let held = 0
    await new Promise((resolve, reject) => {
      stream.on('end', resolve).on('error', reject)
      stream.on('data', (chunk: Buffer) => {
        chunks.push(chunk)
        held += chunk.length
        if (held >= length && length < entry.uncompressedSize) resolve(stream.destroy())
      })
    })
    const bytes = Buffer.concat(chunks, Math.min(held, length))
    // Node 18 has no crc32.
    const damaged = bytes.length === entry.uncompressedSize && 'crc32' in zlib && zlib.crc32(bytes) !== entry.crc32
    if (damaged) throw new InputError("it does not match the zip file's checksum")
    return bytes
  }

  close(): void {
    this.file.close()
  }
}
