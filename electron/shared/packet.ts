import type { Picture } from '../workers/tasks/examine'

// A picture in one body: the length of its JSON, that JSON padded to whole words, and then its float32 values.

export function pack({ slice, ...rest }: Picture): Uint8Array<ArrayBuffer> {
  const json = new TextEncoder().encode(JSON.stringify({ ...rest, slice: slice && { ...slice, values: undefined } }))
  const start = 4 + 4 * Math.ceil(json.length / 4)
  const bytes = new Uint8Array(start + (slice?.values.byteLength ?? 0))
  new DataView(bytes.buffer).setUint32(0, json.length)
  bytes.set(json, 4)
  new Float32Array(bytes.buffer, start).set(slice?.values ?? [])
  return bytes
}

export function unpack(buffer: ArrayBuffer): Picture {
  const length = new DataView(buffer).getUint32(0)
  const picture = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length))) as Picture
  const values = new Float32Array(buffer, 4 + 4 * Math.ceil(length / 4))
  return { ...picture, slice: picture.slice && { ...picture.slice, values } }
}
