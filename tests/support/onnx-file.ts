// Just enough of ONNX's protocol buffers to write a model of one operator.

const varint = (value: number): number[] =>
  value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))]

const whole = (field: number, value: number) => [...varint(field * 8), ...varint(value)]

function part(field: number, ...content: (string | number[])[]) {
  const bytes = content.flatMap((item) => (typeof item === 'string' ? [...Buffer.from(item)] : item))
  return [...varint(field * 8 + 2), ...varint(bytes.length), ...bytes]
}

const TYPES = { float32: 1, float64: 11 }

/** y = operator(x), or operator(x, constant). A name in the shape is a length left open. */
export function onnxFile(
  operator: string,
  shape: readonly (number | string)[],
  { constant, type = 'float32' }: { constant?: number; type?: keyof typeof TYPES } = {},
) {
  const lengths = shape.map((length) => part(1, typeof length === 'number' ? whole(1, length) : part(2, length)))
  const tensor = (name: string, ...more: number[][]) => [
    ...part(1, name),
    ...part(2, part(1, whole(1, TYPES[type]), ...more)),
  ]
  const given =
    constant === undefined
      ? []
      : [part(5, whole(2, 1), part(8, 'c'), part(9, [...new Uint8Array(Float32Array.of(constant).buffer)]))]
  const node = part(1, part(1, 'x'), ...given.map(() => part(1, 'c')), part(2, 'y'), part(4, operator))
  const graph = part(
    7,
    node,
    part(2, 'test'),
    ...given,
    part(11, tensor('x', part(2, ...lengths))),
    part(12, tensor('y')),
  )
  return Uint8Array.from([...whole(1, 7), ...graph, ...part(8, whole(2, 13))])
}
