import { Decoder } from 'jpeg-lossless-decoder-js'

const MARKER = { frame: 0xc3, firstRestart: 0xd0, end: 0xd9, scan: 0xda, restartInterval: 0xdd }

/** The decoder reads ahead, and drops the last pixel if it meets a marker there. Spare bytes keep the marker away. */
const ENDING = Uint8Array.of(0, 0, 0, 0, 0xff, MARKER.end)

class ExactDecoder extends Decoder {
  get complete(): boolean {
    return this.yLoc >= this.yDim
  }

  override decodeUnit(...state: number[][]): number {
    return this.complete ? 0xff00 | MARKER.end : super.decodeUnit(...state)
  }

  /** The package keeps the half, which rounds the wrong way where signed values wrap. */
  override select7(): number {
    return Math.floor(super.select7())
  }
}

/** A copy of all that precedes the coded data, with restarts turned off. */
function readHeader(bytes: Buffer) {
  const segments = new Map<number, number>()
  let at = 2
  while (!segments.has(MARKER.scan)) {
    if (bytes[at + 1] !== 0xff) segments.set(bytes[at + 1], at + 4)
    at += bytes[at + 1] === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2)
  }
  const header = Buffer.from(bytes.subarray(0, at))
  const [rowsAt, intervalAt] = [(segments.get(MARKER.frame) ?? NaN) + 1, segments.get(MARKER.restartInterval)]
  const [rows, columns] = [header.readUInt16BE(rowsAt), header.readUInt16BE(rowsAt + 2)]
  const stripRows = (intervalAt && header.readUInt16BE(intervalAt) / columns) || rows
  if (intervalAt) header.writeUInt16BE(0, intervalAt)
  const pointTransform = header[at - 1] & 0xf
  if (pointTransform !== 0 || !Number.isInteger(stripRows)) throw new Error('The decoder does not take this form.')
  return { header, rowsAt, rows, stripRows }
}

/** The coded data between restart markers. */
function* strips(bytes: Buffer, start: number) {
  for (let at = bytes.indexOf(0xff, start); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    if (bytes[at + 1] < MARKER.firstRestart || bytes[at + 1] > MARKER.end) continue
    yield bytes.subarray(start, at)
    start = at + 2
  }
}

/** Each restart interval is coded like an image of its own, and is decoded as one: the package misreads restarts. */
export function decodeJpegLossless(encoded: Uint8Array): Uint8Array {
  const bytes = Buffer.from(encoded.buffer, encoded.byteOffset, encoded.length)
  const { header, rowsAt, rows, stripRows } = readHeader(bytes)
  const decoded: Uint8Array[] = []
  for (const strip of strips(bytes, header.length)) {
    const rowsLeft = rows - decoded.length * stripRows
    if (rowsLeft <= 0) break
    header.writeUInt16BE(Math.min(stripRows, rowsLeft), rowsAt)
    const { buffer, byteOffset, length } = Buffer.concat([header, strip, ENDING])
    const decoder = new ExactDecoder()
    decoded.push(new Uint8Array(decoder.decompress(buffer, byteOffset, length)))
    if (!decoder.complete) throw new Error('The coded data end early.')
  }
  return Buffer.concat(decoded)
}
